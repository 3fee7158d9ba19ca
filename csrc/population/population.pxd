include "population/frame.pxd"
include "population/ranked.pxd"
