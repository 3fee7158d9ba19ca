include "hypervolume/region.pxd"
include "hypervolume/exclusive.pxd"
