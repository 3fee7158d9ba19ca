"""Makes the bit sets of vector/distance/shortlist.h."""

from libc.math cimport INFINITY, fabs
from libc.stdint cimport uint64_t

from .support cimport Arena
from .vector cimport BLOCK, SET_LEVELS, SET_SIZE, SET_WORDS, Shortlist


cdef Shortlist* make_shortlist(const double* points, Py_ssize_t n, Py_ssize_t m, double bar,
                               Arena arena) except? NULL nogil:
    """NULL if the levels would be too coarse for this bar."""
    cdef Py_ssize_t i, k, level, count = min(n, SET_SIZE), step = n // count * m
    cdef Shortlist* listed = <Shortlist*>arena.take(1, sizeof(Shortlist))
    cdef double* lows = <double*>arena.zeros(3 * (m + BLOCK), sizeof(double))
    cdef double* scales = lows + m + BLOCK
    cdef uint64_t* sets
    cdef double low, high
    for k in range(m):
        low, high = INFINITY, -INFINITY
        for i in range(count):
            low, high = min(low, points[i * step + k]), max(high, points[i * step + k])
        lows[k], scales[k] = low, (SET_LEVELS - 2) / max(high - low, fabs(bar))
        if not (4 < fabs(bar) * scales[k] < INFINITY and high - low < INFINITY):
            return NULL
    sets = <uint64_t*>arena.zeros(m * SET_LEVELS * SET_WORDS, sizeof(uint64_t))
    listed[0] = Shortlist(m, lows, scales, scales + m + BLOCK, sets)
    for k in range(m):
        for i in range(count):
            level = <Py_ssize_t>((points[i * step + k] - lows[k]) * scales[k]) + 1
            sets[level * SET_WORDS + (i >> 6)] |= <uint64_t>1 << (i & 63)
        for i in range(SET_WORDS, SET_LEVELS * SET_WORDS):
            sets[i] |= sets[i - SET_WORDS]
        sets += SET_LEVELS * SET_WORDS
    return listed


cdef inline void set_bar(Shortlist* listed, double bar) noexcept nogil:
    """Levels round down, with a margin far beyond what rounding errors can move them."""
    cdef Py_ssize_t k
    for k in range(listed.m):
        listed.shifts[k] = min(bar * listed.scales[k], 1e6) - 0.501
