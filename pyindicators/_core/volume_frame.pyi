# Used only from compiled code, through volume_frame.pxd.
