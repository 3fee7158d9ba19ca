"""The members of a steady-state run, ranked and normalized."""

cimport numpy as cnp

cnp.import_array()

include "population/penalties.pxi"
include "population/frame.pxi"
include "population/ranked.pxi"
