"""Nondominated sorting: equal points are merged, and the number of objectives picks the method."""

cimport numpy as cnp
from libc.limits cimport INT_MAX
from libc.math cimport INFINITY

from .support cimport Entry, Sorter, Worker, data, new_vector
from .vector cimport TILE, kernels, round_up

cdef enum:
    SAMPLE = 64
    MAX_PAIRWISE = 500_000  # points squared times objectives


cdef int ranks_by_pairs(const double* rows, Py_ssize_t n, Py_ssize_t m, int limit, int* ranks,
                        Worker worker) except -1:
    cdef Py_ssize_t i, k, stride = round_up(n, TILE)
    cdef double* depths = worker.doubles(n)
    cdef double* columns = <double*>worker.zeros(stride * (m - 1), sizeof(double))
    for k in range(1, m):
        for i in range(n):
            columns[(k - 1) * stride + i] = rows[i * m + k]
    kernels().dominance.push_ranks(columns, stride, n, m - 1, depths)
    for i in range(n):
        ranks[i] = min(<int>depths[i] - 1, limit)
    return 0


cdef int* ranks_of(const double* rows, Py_ssize_t n, Py_ssize_t m, int limit, bint keep_copies,
                   Worker worker, int workers) except NULL:
    """Ranks capped at `limit`. Without `keep_copies`, so are the later copies of a point."""
    cdef Sorter sorter = Sorter.__new__(Sorter, n)
    cdef char* repeats = <char*>worker.take(n, 1)
    cdef double* distinct = worker.doubles(n * m)
    cdef int* found = worker.ints(n)
    cdef int* ranks = worker.ints(n)
    cdef Py_ssize_t i, k, count = 0
    cdef Entry* order
    with nogil:
        order = sorter.by_rows(rows, n, m, repeats)
        for i in range(n):
            for k in range(m):
                distinct[count * m + k] = rows[order[i].index * m + k]
            count += not repeats[i]
    if m == 1 or count == 0:
        for i in range(count):
            found[i] = <int>min(i, limit)
    elif m == 2:
        ranks_2d(distinct, count, limit, found, worker)
    elif count * count <= MAX_PAIRWISE // m and limit > 1:
        ranks_by_pairs(distinct, count, m, limit, found, worker)
    elif m == 3:
        ranks_3d(distinct, count, limit, found, worker)
    else:
        ranks_by_bitsets(distinct, count, m, limit, found, worker, workers)
    count = -1
    for i in range(n):
        count += not repeats[i]
        ranks[order[i].index] = limit if repeats[i] and not keep_copies else found[count]
    return ranks


cdef Py_ssize_t strongest(const double* rows, const int* alive, Py_ssize_t n,
                          Py_ssize_t m) noexcept nogil:
    """Of a sample, the point that dominates the largest share of the sample's range."""
    cdef Py_ssize_t i, k, chosen = 0, count = min(n, SAMPLE), step = n // count
    cdef double[SAMPLE] volumes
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
        if volumes[i] > volumes[chosen]:
            chosen = i
    return alive[chosen * step]


cdef Py_ssize_t cull(const double* rows, int* alive, Py_ssize_t n, Py_ssize_t m) noexcept nogil:
    """Drop what a few strong points dominate, for as long as that is cheaper than sorting."""
    cdef Py_ssize_t i, k, kept
    cdef const double* pivot
    cdef const double* row
    cdef bint beaten
    while n > SAMPLE // 2:
        pivot, kept = rows + strongest(rows, alive, n, m) * m, 0
        for i in range(n):
            row, beaten = rows + alive[i] * m, True
            for k in range(m):
                beaten &= pivot[k] < row[k]
            alive[kept] = alive[i]
            kept += not beaten
        if kept > n - n // 12:
            return kept
        n = kept
    return n


def pareto_rank(cnp.ndarray points, int workers):
    cdef Py_ssize_t i, n = points.shape[0]
    cdef Worker worker = Worker.__new__(Worker)
    cdef int* ranks = ranks_of(data(points), n, points.shape[1], INT_MAX, True, worker, workers)
    cdef cnp.ndarray result = new_vector(n, cnp.NPY_INTP)
    cdef cnp.npy_intp* out = <cnp.npy_intp*>cnp.PyArray_DATA(result)
    for i in range(n):
        out[i] = ranks[i]
    return result


cdef int* first_fronts(const double* rows, Py_ssize_t n, Py_ssize_t m, int count, bint keep_copies,
                       Worker worker, int workers) except NULL:
    """Ranks capped at a small `count`. Without `keep_copies`, so are a point's later copies."""
    cdef Py_ssize_t i, k, kept
    cdef int* alive = worker.ints(n)
    cdef int* ranks = worker.ints(n)
    cdef double* left
    if count > 1:
        return ranks_of(rows, n, m, count, keep_copies, worker, workers)
    with nogil:
        for i in range(n):
            alive[i], ranks[i] = <int>i, 1
        kept = cull(rows, alive, n, m)
        left = worker.doubles(kept * m)
        for i in range(kept):
            for k in range(m):
                left[i * m + k] = rows[alive[i] * m + k]
    cdef int* found = ranks_of(left, kept, m, 1, keep_copies, worker, workers)
    for i in range(kept):
        ranks[alive[i]] = found[i]
    return ranks


def is_nondominated(cnp.ndarray points, bint keep_copies, int workers):
    cdef Py_ssize_t i, n = points.shape[0], m = points.shape[1]
    cdef Worker worker = Worker.__new__(Worker)
    cdef int* ranks = first_fronts(data(points), n, m, 1, keep_copies, worker, workers)
    cdef cnp.ndarray result = new_vector(n, cnp.NPY_BOOL)
    cdef cnp.npy_bool* out = <cnp.npy_bool*>cnp.PyArray_DATA(result)
    for i in range(n):
        out[i] = ranks[i] == 0
    return result
