"""The least d+ where many references are dominated: a few strong points settle those at 0."""

from libc.math cimport INFINITY

from .support cimport Arena
from .vector cimport TILE

cdef enum:
    STRONG = 8


cdef double* strong_points(const double* points, Py_ssize_t n, Py_ssize_t m, Py_ssize_t size,
                           Arena arena) except NULL:
    """From each of a few parts of the set, the least sum in a stretch that `size` warrants."""
    cdef Py_ssize_t part, i, k, best
    cdef double* strong = arena.doubles(STRONG * m)
    cdef double total, least
    for part in range(STRONG):
        best, least = part * n // STRONG, INFINITY
        for i in range(best, min((part + 1) * n // STRONG, best + size // 8 + 8)):
            total = 0
            for k in range(m):
                total += points[i * m + k]
            best, least = i if total < least else best, min(least, total)
        for k in range(m):
            strong[part * m + k] = points[best * m + k]
    return strong


cdef Nearest nearest_of_undominated(Cost cost, const double* points, Py_ssize_t n,
                                    const double* references, Py_ssize_t size, Py_ssize_t m,
                                    int workers):
    if n < 3 * STRONG or size < TILE or <double>n * size < 20_000:
        return nearest(cost, points, n, references, size, m, BEST, workers)
    cdef Arena arena = Arena.__new__(Arena)
    cdef const double* strong = strong_points(points, n, m, size, arena)
    cdef double* sample = arena.doubles(TILE * m)
    cdef Py_ssize_t i, k, count = 0
    for i in range(TILE):
        for k in range(m):
            sample[i * m + k] = references[i * (size // TILE) * m + k]
    cdef Nearest job = least_costs(cost.rule, strong, STRONG, sample, TILE, m, BEST, 1)
    for i in range(TILE):
        count += job.table.best[i] == 0
    if count < TILE // 2:
        return nearest(cost, points, n, references, size, m, BEST, workers)
    job = least_costs(cost.rule, strong, STRONG, references, size, m, BEST, workers)
    cdef int* rows = arena.ints(size)
    count = 0
    for i in range(size):
        rows[count] = <int>i
        count += job.table.best[i] > 0
    cdef double* others = arena.doubles(count * m)
    for i in range(count):
        for k in range(m):
            others[i * m + k] = references[rows[i] * m + k]
    cdef Nearest rest = nearest(cost, points, n, others, count, m, BEST, workers)
    for i in range(count):
        job.table.best[rows[i]] = rest.table.best[i]
    return job
