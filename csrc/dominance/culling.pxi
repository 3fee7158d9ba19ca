"""Drops the many points that a few strong ones dominate, where that is cheaper than ranking."""

from libc.math cimport INFINITY

from .support cimport Worker

cdef enum:
    MAX_SAMPLE = 1024
    WORTH_CULLING = 128


cdef inline bint beats(const double* pivot, const double* row, Py_ssize_t m) noexcept nogil:
    cdef Py_ssize_t k
    cdef bint everywhere = pivot[0] < row[0]
    for k in range(1, m):
        everywhere &= pivot[k] < row[k]
    return everywhere


cdef const double* choose_pivot(const double* rows, const int* alive, Py_ssize_t n, Py_ssize_t m,
                                int limit) noexcept nogil:
    """The last of a chain of `limit` strong points from a sample; NULL unless it beats enough."""
    cdef Py_ssize_t i, k, best, beaten = 0, count = min(16 + n // 64, MAX_SAMPLE), step = n // count
    cdef double[MAX_SAMPLE] volumes
    cdef const double* pivot = NULL
    cdef double high
    for i in range(count):
        volumes[i] = 1
    for k in range(m):
        high = -INFINITY
        for i in range(count):
            high = max(high, rows[alive[i * step] * m + k])
        for i in range(count):
            volumes[i] *= high - rows[alive[i * step] * m + k]
    for i in range(count):
        volumes[i] = volumes[i] if volumes[i] > 0 else 0  # infinite values make NaN
    for _ in range(limit):
        best, beaten = 0, 0
        for i in range(count):
            best = i if volumes[i] > volumes[best] else best
        pivot = rows + alive[best * step] * m
        for i in range(count):
            if beats(pivot, rows + alive[i * step] * m, m):
                beaten += 1
            else:
                volumes[i] = -1
        if beaten <= count // 8:
            return NULL
    return pivot


cdef inline Py_ssize_t drop_beaten(const double* pivot, const double* rows, int* alive,
                                   Py_ssize_t n, Py_ssize_t m) noexcept nogil:
    cdef Py_ssize_t i, kept = 0
    cdef int point
    for i in range(n):
        alive[kept] = point = alive[i]
        kept += not beats(pivot, rows + point * m, m)
    return kept


cdef Py_ssize_t cull_plane(const double* rows, int* alive, Py_ssize_t n,
                           Worker worker) except -1 nogil:
    """By strips, if they thin out a sample."""
    cdef Py_ssize_t i, count = min(n // 8, MAX_SAMPLE), step = n // count
    cdef int[MAX_SAMPLE] sample
    cdef double x, low = INFINITY, high = -INFINITY
    for i in range(count):
        sample[i] = alive[i * step]
        x = rows[2 * <Py_ssize_t>sample[i]]
        low, high = min(low, x), max(high, x)
    if cull_by_strips(rows, sample, count, low, high, worker) > count - count // 8:
        return n
    return cull_by_strips(rows, alive, n, low, high, worker)


cdef Py_ssize_t cull(const double* rows, int* alive, Py_ssize_t n, Py_ssize_t m, int limit,
                     Worker worker) except -1 nogil:
    """Returns how many are left. All that go have a rank of `limit` or more."""
    cdef Py_ssize_t before = 2 * n
    cdef const double* pivot
    while n > WORTH_CULLING and n < before - before // 8:
        before, pivot = n, choose_pivot(rows, alive, n, m, limit)
        if pivot != NULL:
            n = drop_beaten(pivot, rows, alive, n, 2) if m == 2 else drop_beaten(
                pivot, rows, alive, n, m)
        worker.spend(before * m)
    if m == 2 and limit == 1 and n > 4 * WORTH_CULLING:
        return cull_plane(rows, alive, n, worker)
    return n
