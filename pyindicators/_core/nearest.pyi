# Used only from compiled code, through nearest.pxd.
