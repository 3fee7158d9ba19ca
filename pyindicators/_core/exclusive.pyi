# Used only from compiled code, through exclusive.pxd.
