# Used only from compiled code, through summary.pxd.
