"""Scales of the objectives that shrink together.

If each followed its own range, a population that drifts into a corner would still look spread out,
and nothing would pull it back. One scale for all would depend on units.
"""

cimport numpy as cnp

from .support cimport data

# In a generation, a scale shrinks to no less than this share of what the slowest one does.
cdef double LEAST_PACE = 0.95
# No scale is more than this many times its range.
cdef double MOST_LAG = 1e3


cdef void hold(double* held, const double* spans, Py_ssize_t m, bint together) noexcept nogil:
    """Move the scales, which start at 0, one generation towards the ranges; `together`, as one."""
    cdef Py_ssize_t k
    cdef double slowest = 0
    for k in range(m):
        if held[k] > 0:
            slowest = max(slowest, min(spans[k] / held[k], 1.0))
    for k in range(m):
        if together:
            held[k] = max(slowest * held[k], spans[k])
        elif spans[k] > 0:
            held[k] = min(max(LEAST_PACE * slowest * held[k], spans[k]), MOST_LAG * spans[k])


def held_scales(cnp.ndarray held, cnp.ndarray spans):
    cdef cnp.ndarray result = held.copy()
    hold(data(result), data(spans), spans.shape[0], False)
    return result
