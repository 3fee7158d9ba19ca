"""A change of one variable, at any scale up to its whole range.

This leaves local optima, and finds again a part of the front that the population has lost.
"""

from libc.math cimport pow

from .engine cimport Variation
from .support cimport Stream, below, uniform


cdef void step_in_one(Variation variation, const double* parent, double* child) noexcept nogil:
    cdef Stream* stream = &variation.stream
    cdef Py_ssize_t n = variation.n_var, i = below(stream, n)
    cdef double place = 1.1 * uniform(stream) - 0.05
    if uniform(stream) < 0.5:
        place = 0.3 * pow(0.01, uniform(stream))
        place = parent[n + i] + place * normal(stream)
    child[i] = value_at(variation, i, place)
    if child[i] == parent[i] or is_choice(variation, i):
        child[i] = variation.changed(i, parent[i])
