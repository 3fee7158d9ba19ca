# Used only from compiled code, through sweeps.pxd.
