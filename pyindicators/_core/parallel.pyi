# Used only from compiled code, through parallel.pxd.
