# Used only from compiled code, through arena.pxd.
