# Used only from compiled code, through staircases.pxd.
