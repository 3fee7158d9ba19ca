# Used only from compiled code, through frame.pxd.
