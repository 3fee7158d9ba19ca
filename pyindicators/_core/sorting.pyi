# Used only from compiled code, through sorting.pxd.
