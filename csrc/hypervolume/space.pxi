"""Hypervolume in three objectives: the sweep of Beume et al. (2009), in O(n log n).

The section is a staircase. Every sum has only nonnegative terms.
"""

from libc.math cimport INFINITY

from .support cimport Entry, Sorter


cdef struct Step:
    Link link
    double y


cdef inline double height(Link* link) noexcept nogil:
    return (<Step*>link).y


cdef double volume_3d(Region region, Sorter sorter, bint by_rank) except? -1 nogil:
    cdef Py_ssize_t i, count, done = 0, n = region.n
    cdef Line line
    make_line(&line, region, sorter, sizeof(Step), by_rank)
    cdef Entry* order = sorter.by_column(region.rows + 2, n, 3)
    cdef Swept[CHUNK] points
    cdef Link* link
    cdef Link* after
    cdef double y, gained, total = 0, ceiling = region.ref[2]
    (<Step*>line.first).y, (<Step*>line.first.after).y = region.ref[1], -INFINITY
    while done < n:
        count = fetch(&line, region.rows, order + done, n - done, points)
        for i in range(count):
            link, y = link_before(&line, points + i), points[i].y
            if height(link) <= y:
                continue
            after = link.after
            gained = (after.x - points[i].x) * (height(link) - y)
            if link.x < points[i].x:
                link = add_link(&line, link, points + i)
            (<Step*>link).y = y
            while height(after) >= y:
                gained += (after.after.x - after.x) * (height(after) - y)
                drop_link(&line, after)
                after = link.after
            total += gained * (ceiling - points[i].z)
        done += count
        if line.steps > STEPS_A_POINT * (done + CHUNK):
            return volume_3d(region, sorter, True)
        region.spend(50 * CHUNK)
    return total
