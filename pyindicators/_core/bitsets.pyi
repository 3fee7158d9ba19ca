# Used only from compiled code, through bitsets.pxd.
