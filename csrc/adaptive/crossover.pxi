"""Simulated binary crossover and polynomial mutation, which suit separable problems."""

from .engine cimport Variation
from .support cimport uniform


cdef void cross(Variation variation, Parents parents, const double* parent, double local_share,
                double* child) noexcept nogil:
    """A near mate keeps what is good in one part of the front from overrunning the others."""
    cdef Py_ssize_t suitors = variation.suitors + 5 * (uniform(&variation.stream) < local_share)
    variation.breed(parent, near(variation, parents, parent, suitors), child)
