"""Greedy hypervolume subset selection, with lazy updates (Chen, Ishibuchi and Shang, 2020).

A gain can only fall, so an old one is an upper bound. It is measured again only when it is the
largest.
"""

cimport cython
cimport numpy as cnp
from libc.math cimport INFINITY, fabs, log1p
from libc.string cimport memcpy

from .support cimport Arena, new_vector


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


@cython.final
cdef class Selection(Arena):
    """Gains come from the boxes that the chosen points leave uncovered, while those are few."""

    cdef Region region
    cdef Exclusive exclusive
    cdef Corners boxes
    cdef bint by_boxes
    cdef double floor
    cdef PointSet chosen
    cdef double* gains
    cdef double* reaches
    cdef int* known  # how many of the chosen points each gain allows for

    def __cinit__(self, Region region, Py_ssize_t size):
        cdef Py_ssize_t i, n = region.n, m = region.m
        self.region, self.exclusive = region, Exclusive(region, size, m, True)
        self.gains, self.reaches = self.doubles(n), self.doubles(n * m)
        self.known = <int*>self.zeros(n, sizeof(int))
        make_point_set(&self.chosen, size, m, self)
        self.boxes, self.floor = Corners.__new__(Corners), least_sound(region.long_edges())
        self.by_boxes = (m > 1 and most_cuts(m) > 0 and self.floor < INFINITY
                         and self.boxes.reserve(n, m, m))
        if self.by_boxes:
            memcpy(self.boxes.points, region.rows, n * m * sizeof(double))
            self.boxes.start(region.ref)
        for i in range(n):
            memcpy(self.reaches + i * m, region.ref, m * sizeof(double))
            self.measure(i)

    cdef bint is_stale(self, Py_ssize_t i) noexcept nogil:
        if self.known[i] == self.chosen.n or self.gains[i] == 0:
            return False
        return self.by_boxes or is_reached(self.reaches + i * self.chosen.m, &self.chosen,
                                           self.known[i])

    cdef int measure(self, Py_ssize_t i) except -1 nogil:
        cdef Py_ssize_t m = self.chosen.m
        self.known[i] = <int>self.chosen.n
        if self.by_boxes:
            self.gains[i] = self.boxes.cut(i, True)
            self.region.spend(50 + work_of_cut(&self.boxes.set))
            if self.gains[i] > self.floor or self.boxes.set.n_hit == 0:
                return 0
        self.gains[i] = self.exclusive.key(self.exclusive.volume(
            &self.chosen, self.region.rows + i * m, self.region.ref, -1, INFINITY))
        memcpy(self.reaches + i * m, self.exclusive.reach, m * sizeof(double))
        return 0

    cdef int choose(self, Py_ssize_t i) except -1 nogil:
        put_point(&self.chosen, self.chosen.n, self.region.rows + i * self.chosen.m)
        self.chosen.n += 1
        if self.by_boxes and self.gains[i] > 0:
            self.by_boxes = (self.chosen.n <= most_cuts(self.chosen.m)
                             and self.boxes.cut(i, False) >= 0)
        return self.region.spend(100)


def grow_by_volume(cnp.ndarray points, cnp.ndarray ref, Py_ssize_t size):
    """Up to `size` indices in the order chosen, of points that strictly dominate ref."""
    cdef Region region = Region.__new__(Region, points, ref)
    cdef Py_ssize_t i, count = 0, n = region.n
    size = min(size, n)
    cdef cnp.ndarray result = new_vector(size, cnp.NPY_INTP)
    if size == 0:
        return result
    cdef cnp.npy_intp* out = <cnp.npy_intp*>cnp.PyArray_DATA(result)
    cdef Selection selection = Selection.__new__(Selection, region, size)
    cdef double* gains = selection.gains
    cdef int* heap = region.ints(n)
    with nogil:
        gains[largest_box(region, gains)] = INFINITY
        for i in range(n):
            heap[i] = <int>i
        for i in range(n // 2, -1, -1):
            sift_down(heap, n, i, gains)
        while count < size:
            if selection.is_stale(heap[0]):
                selection.measure(heap[0])
            else:
                out[count], count = region.origin(heap[0]), count + 1
                selection.choose(heap[0])
                heap[0] = heap[n - count]
            sift_down(heap, n - count, 0, gains)
    return result
