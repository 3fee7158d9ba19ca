# Used only from compiled code, through spatial.pxd.
