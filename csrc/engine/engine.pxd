include "engine/variation.pxd"
