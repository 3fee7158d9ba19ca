"""Pareto ranks and nondominated points."""

cimport numpy as cnp

cnp.import_array()

include "dominance/staircases.pxi"
include "dominance/bitsets.pxi"
include "dominance/ranking.pxi"
