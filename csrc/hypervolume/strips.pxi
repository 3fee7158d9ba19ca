"""All contributions in three objectives, by one sweep along z in O(n log n).

The section is kept as strips in x. Every sum has only nonnegative terms.
"""

from .support cimport Entry, RankSet, Sorter, add_rank, drop_rank, make_rank_set, rank_before

cdef double MODERATE_EDGES = 1e40  # below this, underflow costs a box at most 1e-280


cdef struct Strip:
    # From x to the next strip, the points swept so far reach down to `best` and `second` in y.
    # Between the two lies what `owner` alone has dominated since the sweep was at `since`.
    double x, best, second, since
    Strip* after
    int owner, rank


cdef struct Swept:
    double x, y, z
    int row, rank


cdef double far_slab(const Strip* strip, double z) noexcept nogil:
    cdef double[6] corners = [strip.x, strip.best, strip.since, strip.after.x, strip.second, z]
    return narrow(wide_box(corners, corners + 3, 3))


cdef inline void settle(Strip* strip, double z, bint far, double* out) noexcept nogil:
    out[strip.owner] += far_slab(strip, z) if far else (
        (strip.after.x - strip.x) * (strip.second - strip.best) * (z - strip.since))
    strip.since = z


cdef Swept* sweep_order(Region region, Sorter sorter, bint betters_first) except NULL nogil:
    """The points by z, with ranks in x that put the earlier of two equals first."""
    cdef Py_ssize_t i, n = region.n
    cdef Swept* points = <Swept*>region.take(n, sizeof(Swept))
    cdef Entry* order = sorter.by_column(region.rows + 2, n, 3)
    cdef const double* row
    cdef bint tied = False
    for i in range(1, n if betters_first else 0):
        tied |= order[i].key == order[i - 1].key
    if tied:
        break_ties(order, n, region.rows, sorter)
    for i in range(n):
        row = region.rows + 3 * <Py_ssize_t>order[i].index
        points[i] = Swept(row[0], row[1], row[2], order[i].index, 0)
    region.spend(50 * n)
    order = sorter.by_column(&points.x, n, sizeof(Swept) // sizeof(double))
    for i in range(n):
        points[order[i].index].rank = <int>i + 1
    return points


cdef void break_ties(Entry* order, Py_ssize_t n, const double* rows, Sorter sorter) noexcept nogil:
    """Order each run of equal keys by x, and then by y. The keys are lost."""
    cdef Py_ssize_t i, axis, start, end = 0
    while end < n:
        start, end = end, end + 1
        while end < n and order[end].key == order[start].key:
            end += 1
        for axis in range(1 if end - start > 1 else -1, -1, -1):
            for i in range(start, end):
                order[i].key = rows[3 * <Py_ssize_t>order[i].index + axis]
            sorter.sort(order + start, end - start)


cdef int contributions_3d(Region region, Sorter sorter, bint ignore_dominated,
                          double* out) except -1 nogil:
    """A dominated point that counts lowers the second-best line of the strips that it crosses."""
    cdef Py_ssize_t i, n = region.n
    cdef Swept* points = sweep_order(region, sorter, ignore_dominated)
    # Strips that end are used again, so that the few in use stay in the cache.
    cdef Strip* first = <Strip*>region.take(n + 2, sizeof(Strip))
    cdef Strip* last = first + 1
    cdef Strip* fresh = first + 2
    cdef Strip* vacant = NULL
    cdef Strip* strip
    cdef Strip* before
    cdef int* strip_at = region.ints(n + 1)
    cdef bint far = not region.long_edges() < MODERATE_EDGES
    cdef RankSet starts
    cdef Swept point
    cdef int latest = -1
    first[0] = Strip(region.low, region.ref[1], region.ref[1], points[0].z, last, 0, 0)
    last.x, last.second, strip_at[0] = region.ref[0], -INFINITY, 0
    make_rank_set(&starts, n + 1, region)
    add_rank(&starts, 0)
    for i in range(n):
        if i % POINTS_A_POLL == POINTS_A_POLL - 1:
            region.spend(100 * POINTS_A_POLL)
        point = points[i]
        before = first + strip_at[rank_before(&starts, point.rank)]
        if before.second <= point.y:
            continue
        if ignore_dominated and before.best <= point.y and not (
                points[latest].z == point.z and points[latest].y == point.y
                and points[latest].x == point.x):
            continue
        latest = <int>i
        if vacant == NULL:
            strip, fresh = fresh, fresh + 1
        else:
            strip, vacant = vacant, vacant.after
        strip[0] = before[0]
        strip.x, strip.rank, before.after = point.x, point.rank, strip
        strip_at[point.rank] = <int>(strip - first)
        add_rank(&starts, point.rank)
        while strip.second > point.y:
            settle(strip, point.z, far, out)
            strip.second = max(point.y, strip.best)
            if point.y < strip.best:
                strip.best, strip.owner = point.y, point.row
            # Merging equal neighbours is what keeps the total number of visits linear.
            if strip.owner == before.owner and strip.second == before.second and (
                    strip.rank != point.rank):
                before.after, strip.after, vacant = strip.after, vacant, strip
                drop_rank(&starts, strip.rank)
            else:
                before = strip
            strip = before.after
    while first != last:
        settle(first, region.ref[2], far, out)
        first = first.after
    return 0
