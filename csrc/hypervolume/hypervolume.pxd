include "hypervolume/wide.pxd"
include "hypervolume/region.pxd"
include "hypervolume/exclusive.pxd"
