# Used only from compiled code, through memo.pxd.
