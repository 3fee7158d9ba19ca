"""What all kernels share: memory, threads, sorting, random numbers and the checks at the door."""

cimport numpy as cnp

cnp.import_array()

include "support/arena.pxi"
include "support/parallel.pxi"
include "support/sorting.pxi"
include "support/conversion.pxi"
include "support/checks.pxi"
include "support/scalars.pxi"
