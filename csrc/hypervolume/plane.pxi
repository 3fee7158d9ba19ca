"""Two objectives: one sort, and sums of rectangles. Each `out` starts as zeros."""

from libc.math cimport INFINITY

from .support cimport Entry, Sorter


cdef inline double rectangle(double left, double right, double bottom, double top) noexcept nogil:
    cdef double area = (right - left) * (top - bottom)
    return area if area < INFINITY else far_rectangle(left, right, bottom, top)


cdef double far_rectangle(double left, double right, double bottom, double top) noexcept nogil:
    cdef double[4] corners = [left, bottom, right, top]
    return narrow(wide_box(corners, corners + 2, 2))


cdef double area(Region region, Sorter sorter) noexcept nogil:
    cdef Py_ssize_t i
    cdef const double* rows = region.rows
    cdef double y, total = 0, right = region.ref[0], lowest = region.ref[1]
    cdef Entry* by_x = sorter.by_column(rows, region.n, 2)
    for i in range(region.n):
        y = min(lowest, rows[2 * <Py_ssize_t>by_x[i].index + 1])
        total += (right - by_x[i].key) * (lowest - y)
        lowest = y
    return total


cdef void contributions_2d(Region region, Sorter sorter, double* out) noexcept nogil:
    """Between the lowest point so far and the next lowest, the first is alone."""
    cdef Py_ssize_t i, owner = 0, n = region.n
    cdef const double* rows = region.rows
    cdef double y, right, own = 0, best = region.ref[1], second = best
    cdef Entry* by_x = sorter.by_column(rows, n, 2)
    for i in range(n):
        y = rows[2 * <Py_ssize_t>by_x[i].index + 1]
        second = min(second, max(y, best))
        if y < best:
            out[owner] = own
            best, owner, own = y, by_x[i].index, 0
        right = by_x[i + 1].key if i + 1 < n else region.ref[0]
        own += rectangle(by_x[i].key, right, best, second)
    out[owner] = own


cdef void front_contributions_2d(Region region, Sorter sorter, double* out) noexcept nogil:
    """As if the dominated points were not there."""
    cdef Py_ssize_t i, owner = 0
    cdef const double* rows = region.rows
    cdef Entry* by_x = sorter.by_column(rows, region.n, 2)
    cdef double x, y, left = by_x[0].key, best = region.ref[1], top = best
    cdef bint alone = False
    for i in range(region.n):
        x, y = by_x[i].key, rows[2 * <Py_ssize_t>by_x[i].index + 1]
        if y < best:
            if x > left:
                out[owner] = rectangle(left, x, best, top) if alone else 0
                top = best
            left, best, owner, alone = x, y, by_x[i].index, True
        elif y == best and x == left:
            alone = False
    out[owner] = rectangle(left, region.ref[0], best, top) if alone else 0


cdef int improvements_2d(Region front, Region candidates, Sorter sorter,
                         double* out) except -1 nogil:
    """Each candidate finds its step of the staircase, and walks down those that it dominates."""
    cdef Py_ssize_t i, at, first, size, half, count = 1
    cdef double* xs = front.doubles(2 * front.n + 4)
    cdef double* ys = xs + front.n + 2
    cdef Entry* by_x = sorter.by_column(front.rows, front.n, 2)
    cdef double x, y, total
    xs[0], ys[0] = -INFINITY, front.ref[1]
    for i in range(front.n):
        xs[count], ys[count] = by_x[i].key, front.rows[2 * <Py_ssize_t>by_x[i].index + 1]
        count += ys[count] < ys[count - 1]
    xs[count], ys[count] = front.ref[0], -INFINITY
    for i in range(candidates.n):
        x, y, total = candidates.rows[2 * i], candidates.rows[2 * i + 1], 0
        at, size = 0, count
        while size > 1:
            half = size // 2
            at, size = at + (half if xs[at + half] <= x else 0), size - half
        first = at
        while ys[at] > y:
            total += rectangle(x, xs[at + 1], y, ys[at])
            x, at = xs[at + 1], at + 1
        out[i] = total
        front.spend(30 + at - first)
    return 0
