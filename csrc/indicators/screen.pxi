"""Rounds points to 16-bit integers, for the screen of vector/distance/screen.h."""

from libc.math cimport INFINITY, floor, sqrt
from libc.stdint cimport int32_t

from .support cimport Arena
from .vector cimport PointTree, Screen, kernels

cdef enum:
    REFERENCES_FOR_RANGE = 32


cdef inline bint screen_pays(Py_ssize_t n, Py_ssize_t size, Py_ssize_t m) noexcept:
    return (kernels().distance.screen != NULL and 2 <= m <= 1000 and size >= 96
            and n >= (24 if m == 2 else 12))


cdef int make_screen(Screen* screen, const PointTree* points, const double* references,
                     Py_ssize_t size, Arena arena) except -1:
    """Leaves `words` NULL if the range is of no use. Any range gives right results."""
    cdef Py_ssize_t i, k, n = points.n, m = points.m, n_words = (m + 1) // 2
    cdef Py_ssize_t step = size // REFERENCES_FOR_RANGE + 1
    cdef const double* rows = points.rows
    cdef double* lows = arena.doubles(m)
    cdef double low, high, value, widest = 0
    for k in range(m):
        low, high = INFINITY, -INFINITY
        for i in range(n):
            low, high = min(low, rows[i * m + k]), max(high, rows[i * m + k])
        for i in range(size // step):
            value = references[i * step * m + k]
            low, high = min(low, value), max(high, value)
        if not high - low < 1e150:
            return 0
        lows[k], widest = low - (high - low) / 8, max(widest, 1.25 * (high - low))
    if widest < 1e-100:
        return 0
    # A sum of m squares has to fit in 31 bits.
    cdef double top = min(floor(sqrt(2147483000.0 / m)), 32767.0), scale = top / widest
    cdef int32_t* words = <int32_t*>arena.zeros(n * n_words, sizeof(int32_t))
    for k in range(m):
        for i in range(n):
            value = min((rows[i * m + k] - lows[k]) * scale + 0.5, top)
            words[i * n_words + (k >> 1)] |= <int32_t>value << 16 * (k & 1)
    screen[0] = Screen(rows, lows, n, m, scale, top, words)
    return 0
