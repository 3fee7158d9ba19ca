# Used only from compiled code, through numerals.pxd.
