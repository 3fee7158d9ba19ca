# Used only from compiled code, through region.pxd.
