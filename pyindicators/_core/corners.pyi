# Used only from compiled code, through corners.pxd.
