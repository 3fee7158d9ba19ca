# Used only from compiled code, through fiftieth_root.pxd.
