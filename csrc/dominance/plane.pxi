"""Pareto ranks in two objectives, by binary search over the fronts (Jensen, 2003): O(n log n)."""

from libc.math cimport INFINITY

from .support cimport Entry, Sorter, Worker


cdef inline int front_for(const double* lowest, int n_fronts, double y) noexcept nogil:
    cdef int half, rank = 0
    while n_fronts > 1:
        half = n_fronts >> 1
        rank += half * (lowest[rank + half - 1] <= y)
        n_fronts -= half
    return rank + (lowest[rank] <= y)


cdef int ranks_2d(const double* rows, Py_ssize_t n, int limit, bint keep_copies, int* ranks,
                  Worker worker) except -1:
    cdef Sorter sorter = Sorter.__new__(Sorter, n)
    cdef char* repeats = <char*>sorter.take(n, 1)
    cdef double* lowest = sorter.doubles(min(n, limit) + 1)
    cdef Py_ssize_t i
    cdef int rank = 0, n_fronts = 1
    cdef double y
    cdef Entry* order
    with nogil:
        order = sorter.by_rows(rows, n, 2, repeats)
        worker.spend(20 * n)
        for i in range(n):  # a loop of its own, so that the cache misses overlap
            order[i].key = rows[2 * <Py_ssize_t>order[i].index + 1]
        lowest[0] = order[0].key
        ranks[order[0].index] = 0
        for i in range(1, n):
            y = order[i].key
            if repeats[i]:
                rank = rank if keep_copies else limit
            elif n_fronts == 1 and y < lowest[0]:
                rank, lowest[0] = 0, y
            else:
                rank = front_for(lowest, n_fronts, y)
                lowest[rank] = y
                n_fronts += rank == n_fronts and rank < limit
            ranks[order[i].index] = rank
    return 0


cdef int filter_2d(const double* rows, Py_ssize_t n, bint keep_copies, int* ranks,
                   Worker worker) except -1:
    """Ties in x need no sort: of those points only the lowest can be nondominated."""
    cdef Sorter sorter = Sorter.__new__(Sorter, n)
    cdef Py_ssize_t i
    cdef double y, least = INFINITY
    cdef bint tied = False
    cdef Entry* order
    with nogil:
        order = sorter.by_column(rows, n, 2)
        worker.spend(20 * n)
        for i in range(n):
            y = rows[2 * <Py_ssize_t>order[i].index + 1]
            ranks[order[i].index] = (least <= y) & (i > 0)
            least = min(least, y)
            tied |= (i > 0) & (order[i].key == order[i - (i > 0)].key)
        if tied:
            settle_ties(rows, order, n, keep_copies, ranks)
    return 0


cdef void settle_ties(const double* rows, const Entry* order, Py_ssize_t n, bint keep_copies,
                      int* ranks) noexcept nogil:
    """Of the points with one x that passed the sweep, the last is the lowest. Its copies follow."""
    cdef Py_ssize_t i, point, next_passed = -1, best
    for i in range(n - 1, -1, -1):
        point = order[i].index
        if next_passed >= 0:
            ranks[point] |= order[i].key == order[next_passed].key
        next_passed = next_passed if ranks[point] else i
    if not keep_copies:
        return
    best = order[next_passed].index
    for i in range(next_passed, n):
        point = order[i].index
        best = best if ranks[point] else point
        ranks[point] = (rows[2 * point] != rows[2 * best]) | (
            rows[2 * point + 1] != rows[2 * best + 1])


cdef Py_ssize_t cull_by_strips(const double* rows, int* alive, Py_ssize_t n, double low,
                               double high, Worker worker) except -1 nogil:
    """Drop each point that is higher than one in an earlier strip, from low to high in x."""
    cdef Py_ssize_t i, strip, kept = 0, strips = min(n // 8 + 1, 2048)
    cdef double* least = worker.doubles(strips + 1)
    cdef double last = strips - 1, scale = strips / (high - low)
    cdef const double* row
    if not 0 < scale < INFINITY:
        return n
    for i in range(strips + 1):
        least[i] = INFINITY
    for i in range(n):
        row = rows + 2 * <Py_ssize_t>alive[i]
        strip = <Py_ssize_t>min(max((row[0] - low) * scale, 0.0), last)
        least[strip + 1] = min(least[strip + 1], row[1])
    for i in range(strips):
        least[i + 1] = min(least[i + 1], least[i])
    for i in range(n):
        row = rows + 2 * <Py_ssize_t>alive[i]
        strip = <Py_ssize_t>min(max((row[0] - low) * scale, 0.0), last)
        alive[kept] = alive[i]
        kept += row[1] <= least[strip]
    return kept
