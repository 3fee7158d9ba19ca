"""Hypervolume and all contributions in two and three objectives, in O(n log n).

The volume is the sweep of Beume et al. (2009) with a bit tree for the staircase. Every sum has
only nonnegative terms.
"""

from .support cimport Entry, RankSet, Sorter, add_rank, drop_rank, make_rank_set, rank_before


cdef double area(Region region) except? -1:
    cdef Sorter sorter = Sorter.__new__(Sorter, region.n)
    cdef Py_ssize_t i
    cdef double y, total = 0, right = region.ref[0], lowest = region.ref[1]
    cdef Entry* by_x
    with nogil:
        by_x = sorter.by_column(region.rows, region.n, 2)
        for i in range(region.n):
            y = min(lowest, region.rows[2 * by_x[i].index + 1])
            total += (right - by_x[i].key) * (lowest - y)
            lowest = y
    return total


cdef int contributions_2d(Region region, double* out) except -1:
    cdef Sorter sorter = Sorter.__new__(Sorter, region.n)
    cdef Py_ssize_t i, owner = 0, n = region.n
    cdef double y, right, best = region.ref[1], second = best
    cdef Entry* by_x
    with nogil:
        by_x = sorter.by_column(region.rows, n, 2)
        for i in range(n):
            y = region.rows[2 * by_x[i].index + 1]
            out[by_x[i].index] = 0
            second = min(second, max(y, best))
            if y < best:
                best, owner = y, by_x[i].index
            right = by_x[i + 1].key if i + 1 < n else region.ref[0]
            out[owner] += (right - by_x[i].key) * (second - best)
    return 0


cdef struct Step:
    double x, y
    int after


cdef double volume_3d(Region region) except? -1:
    cdef Py_ssize_t i, n = region.n
    cdef const double* rows = region.rows
    cdef Sorter sorter = Sorter.__new__(Sorter, n)
    cdef Step* steps = <Step*>sorter.take(n + 2, sizeof(Step))
    cdef int* rank_of = sorter.ints(n)
    cdef RankSet staircase
    cdef Entry* order
    cdef int rank, before, after
    cdef double x, y, top, gained, total = 0
    with nogil:
        order = sorter.by_column(rows, n, 3)
        for i in range(n):
            rank_of[order[i].index] = <int>i + 1
            steps[i + 1].x = order[i].key
            steps[i + 1].y = rows[3 * order[i].index + 1]
        steps[0] = Step(0, region.ref[1], <int>n + 1)
        steps[n + 1].x = region.ref[0]
        make_rank_set(&staircase, n + 1, sorter)
        add_rank(&staircase, 0)
        order = sorter.by_column(rows + 2, n, 3)
        for i in range(n):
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


cdef struct Strip:
    # From x to the next strip, the points swept so far reach down to `best` and `second` in y.
    # Between the two lies what `owner` alone has dominated since the sweep was at `since`.
    double x, best, second, since
    int owner, after


cdef inline void settle(Strip* strips, int at, double z, double* out) noexcept nogil:
    cdef Strip* strip = strips + at
    out[strip.owner] += ((strips[strip.after].x - strip.x) * (strip.second - strip.best)
                         * (z - strip.since))
    strip.since = z


cdef int contributions_3d(Region region, double* out) except -1:
    """Dominated points count: each lowers the second-best line of the strips that it crosses."""
    cdef Py_ssize_t i, n = region.n
    cdef const double* rows = region.rows
    cdef Sorter sorter = Sorter.__new__(Sorter, n)
    cdef Strip* strips = <Strip*>sorter.take(n + 2, sizeof(Strip))
    cdef int* rank_of = sorter.ints(n)
    cdef RankSet starts
    cdef Entry* order
    cdef int point, at, before
    cdef double x, y, z
    with nogil:
        order = sorter.by_column(rows, n, 3)
        for i in range(n):
            rank_of[order[i].index] = <int>i + 1
            strips[i + 1].x = order[i].key
            out[i] = 0
        strips[0] = Strip(order[0].key, region.ref[1], region.ref[1], rows[2], 0, <int>n + 1)
        strips[n + 1].x = region.ref[0]
        make_rank_set(&starts, n + 1, sorter)
        add_rank(&starts, 0)
        order = sorter.by_column(rows + 2, n, 3)
        for i in range(n):
            point, z = order[i].index, order[i].key
            at, y = rank_of[point], rows[3 * point + 1]
            before = rank_before(&starts, at)
            if strips[before].second <= y:
                continue
            x = strips[at].x
            strips[at] = strips[before]
            strips[at].x = x
            strips[before].after = at
            add_rank(&starts, at)
            while at <= n and strips[at].second > y:
                settle(strips, at, z, out)
                strips[at].second = max(y, strips[at].best)
                if y < strips[at].best:
                    strips[at].best, strips[at].owner = y, point
                # Merging equal neighbours is what keeps the total number of visits linear.
                if (at != rank_of[point] and strips[at].owner == strips[before].owner
                        and strips[at].second == strips[before].second):
                    strips[before].after = strips[at].after
                    drop_rank(&starts, at)
                else:
                    before = at
                at = strips[at].after
        at = 0
        while at <= n:
            settle(strips, at, region.ref[2], out)
            at = strips[at].after
    return 0
