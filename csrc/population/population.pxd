include "population/penalties.pxd"
include "population/frame.pxd"
include "population/ranked.pxd"
