"""Hypervolume: values, contributions, estimates and subsets."""

cimport numpy as cnp

cnp.import_array()

include "hypervolume/region.pxi"
include "hypervolume/exclusive.pxi"
include "hypervolume/sweeps.pxi"
include "hypervolume/corners.pxi"
include "hypervolume/volume.pxi"
include "hypervolume/contributions.pxi"
include "hypervolume/sampling.pxi"
include "hypervolume/volume_selection.pxi"
