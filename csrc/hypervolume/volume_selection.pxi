"""Greedy hypervolume subset selection, with lazy updates (Chen, Ishibuchi and Shang, 2020).

A gain can only fall, so an old one is an upper bound. It is still exact while no chosen point has
reached into its box, and is measured again only when it is the largest.
"""

cimport numpy as cnp
from libc.math cimport INFINITY, fabs, log1p

from .support cimport new_vector


cdef bint is_larger(const double* a, const double* b, const double* ref,
                    Py_ssize_t m) noexcept nogil:
    """Compares two boxes by the ratios of their edges, which a far ref does not round to 1."""
    cdef Py_ssize_t k
    cdef double term, total = 0, size = 0
    for k in range(m):
        if a[k] < b[k]:
            term = log1p(share_of_edge(a[k], b[k], b[k], ref[k]))
        else:
            term = -log1p(share_of_edge(b[k], a[k], a[k], ref[k]))
        total, size = total + term, size + fabs(term)
    return total > 1e-14 * size


cdef Py_ssize_t largest_box(Region region, const double* boxes) noexcept nogil:
    cdef Py_ssize_t i, chosen = -1, m = region.m
    cdef double largest = 0
    for i in range(region.n):
        largest = max(largest, boxes[i])
    for i in range(region.n):
        if boxes[i] >= largest * (1 - 1e-13) and (chosen < 0 or is_larger(
                region.rows + i * m, region.rows + chosen * m, region.ref, m)):
            chosen = i
    return chosen


cdef bint is_reached(const double* reach, const PointSet* chosen, Py_ssize_t since) noexcept nogil:
    cdef Py_ssize_t i, k
    cdef bint inside
    for i in range(since, chosen.n):
        inside = True
        for k in range(chosen.m):
            inside &= chosen.rows[i * chosen.width + k] < reach[k]
        if inside:
            return True
    return False


def grow_by_volume(cnp.ndarray points, cnp.ndarray ref, Py_ssize_t size):
    """Up to `size` indices in the order chosen, of points that strictly dominate ref."""
    cdef Region region = Region(points, ref)
    cdef Py_ssize_t i, k, left = region.n, n = region.n, m = region.m
    size = min(size, n)
    cdef cnp.ndarray result = new_vector(size, cnp.NPY_INTP)
    if size == 0:
        return result
    cdef cnp.npy_intp* out = <cnp.npy_intp*>cnp.PyArray_DATA(result)
    cdef Exclusive exclusive = Exclusive(region, size, m, True)
    cdef double* reaches = region.doubles(n * m)
    cdef double* gains = region.doubles(n)
    cdef int* heap = region.ints(n)
    cdef int* known = <int*>region.zeros(n, sizeof(int))  # how many chosen points each gain knows
    cdef const double* point
    cdef PointSet chosen
    cdef int top
    with nogil:
        make_point_set(&chosen, size, m, region)
        for i in range(n):
            point = region.rows + i * m
            gains[i] = exclusive.key(exclusive.enclose(&chosen, point, region.ref, -1))
            heap[i] = <int>i
            for k in range(m):
                reaches[i * m + k] = region.ref[k]
        i = largest_box(region, gains)
        gains[i] = INFINITY
        for i in range(n // 2, -1, -1):
            sift_down(heap, n, i, gains)
        while chosen.n < size:
            top = heap[0]
            point = region.rows + top * m
            region.spend(50 + (chosen.n - known[top]) * m)
            if gains[top] > 0 and is_reached(reaches + top * m, &chosen, known[top]):
                gains[top] = exclusive.key(
                    exclusive.volume(&chosen, point, region.ref, -1, INFINITY))
                known[top] = <int>chosen.n
                for k in range(m):
                    reaches[top * m + k] = exclusive.reach[k]
            else:
                out[chosen.n] = region.origin(top)
                put_point(&chosen, chosen.n, point)
                chosen.n, left = chosen.n + 1, left - 1
                heap[0] = heap[left]
            sift_down(heap, left, 0, gains)
    return result
