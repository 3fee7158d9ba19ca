"""Hypervolume in three objectives: the sweep of Beume et al. (2009), in O(n log n).

The staircase of the section is a sorted array while that stays cheap, and otherwise a bit tree
over ranks in x. Every sum has only nonnegative terms.
"""

from libc.math cimport INFINITY
from libc.string cimport memmove

from .support cimport Entry, RankSet, Sorter, add_rank, drop_rank, make_rank_set, rank_before

cdef enum:
    MOVES_A_POINT = 400  # steps of the array that take as long to shift as the tree to serve
    POINTS_A_POLL = 1 << 14


cdef struct Tread:
    double x, y


cdef double volume_by_array(Region region, Sorter sorter) except? -2 nogil:
    """-1 if the staircase grows so long that the tree is quicker."""
    cdef Py_ssize_t i, at, end, size, half, count = 1, moves = 0, n = region.n
    cdef const double* rows = region.rows
    cdef Entry* order = sorter.by_column(rows + 2, n, 3)
    cdef Tread* steps = <Tread*>region.take(n + 2, sizeof(Tread))
    cdef const double* row
    cdef double x, y, gained, total = 0, ceiling = region.ref[2]
    steps[0], steps[1] = Tread(-INFINITY, region.ref[1]), Tread(region.ref[0], -INFINITY)
    for i in range(n):
        if i % POINTS_A_POLL == POINTS_A_POLL - 1:
            region.spend(50 * POINTS_A_POLL)
        row = rows + 3 * <Py_ssize_t>order[i].index
        x, y, at, size = row[0], row[1], 0, count
        while size > 1:
            half = size >> 1
            at, size = at + (half if steps[at + half].x <= x else 0), size - half
        if steps[at].y <= y:
            continue
        end = at + 1
        gained = (steps[end].x - x) * (steps[at].y - y)
        while steps[end].y >= y:
            gained += (steps[end + 1].x - steps[end].x) * (steps[end].y - y)
            end += 1
        total += gained * (ceiling - order[i].key)
        at += steps[at].x < x
        if end != at + 1:
            memmove(steps + at + 1, steps + end, (count + 1 - end) * sizeof(Tread))
            moves += count - end
            count += at + 1 - end
            if moves > MOVES_A_POINT * i:
                return -1
        steps[at] = Tread(x, y)
    return total


cdef struct Step:
    double x, y
    int after


cdef double volume_by_tree(Region region, Sorter sorter) except? -1 nogil:
    cdef Py_ssize_t i, n = region.n
    cdef const double* rows = region.rows
    cdef Step* steps = <Step*>region.take(n + 2, sizeof(Step))
    cdef int* rank_of = region.ints(n)
    cdef RankSet staircase
    cdef Entry* order = sorter.by_column(rows, n, 3)
    cdef int rank, before, after
    cdef double x, y, top, gained, total = 0
    for i in range(n):
        rank_of[order[i].index] = <int>i + 1
        steps[i + 1].x = order[i].key
        steps[i + 1].y = rows[3 * <Py_ssize_t>order[i].index + 1]
    steps[0] = Step(0, region.ref[1], <int>n + 1)
    steps[n + 1].x = region.ref[0]
    make_rank_set(&staircase, n + 1, region)
    add_rank(&staircase, 0)
    region.spend(50 * n)
    order = sorter.by_column(rows + 2, n, 3)
    for i in range(n):
        if i % POINTS_A_POLL == POINTS_A_POLL - 1:
            region.spend(50 * POINTS_A_POLL)
        rank = rank_of[order[i].index]
        before = rank_before(&staircase, rank)
        x, y, top = steps[rank].x, steps[rank].y, steps[before].y
        if top <= y:
            continue
        after = steps[before].after
        gained = (steps[after].x - x) * (top - y)
        while after <= n and steps[after].y >= y:
            x, top = steps[after].x, steps[after].y
            drop_rank(&staircase, after)
            after = steps[after].after
            gained += (steps[after].x - x) * (top - y)
        steps[before].after = rank
        steps[rank].after = after
        add_rank(&staircase, rank)
        total += gained * (region.ref[2] - order[i].key)
    return total
