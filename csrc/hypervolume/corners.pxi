"""A sweep along the last objective that keeps the uncovered part of its section as boxes.

Every term is positive. There can be n^⌊(m - 1)/2⌋ boxes, and each point looks at them all, so this
serves few objectives and moderate sets.
"""

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memcpy

from .support cimport Arena, Entry, Sorter
from .vector cimport CornerSet, kernels

cdef enum:
    FIRST_ROOM = 272  # no power of two, whose columns would collide in the cache
    MAX_ROOM = 16_000


@cython.final
cdef class Corners(Arena):
    cdef CornerSet corners

    cdef int grow(self, Py_ssize_t stride, Py_ssize_t axes) except -1 nogil:
        cdef CornerSet old = self.corners
        cdef CornerSet* new = &self.corners
        cdef Py_ssize_t i, k, added = stride - old.stride
        cdef double* columns = <double*>self.zeros(stride * axes, sizeof(double))
        cdef int* numbers = self.ints(stride * (axes + 3) + 1)
        new.columns, new.stride, new.n_vacant = columns, stride, old.n_vacant + added
        new.vacant, new.hit, new.definers = numbers, numbers + stride, numbers + 2 * stride
        new.born = new.definers + stride * axes
        for i in range(added):
            new.vacant[i] = <int>(stride - 1 - i)
        if old.stride:
            memcpy(new.vacant + added, old.vacant, old.n_vacant * sizeof(int))
            memcpy(new.definers, old.definers, old.used * axes * sizeof(int))
            for k in range(axes):
                memcpy(columns + k * stride, old.columns + k * old.stride,
                       old.used * sizeof(double))
        return 0


cdef double swept_volume(Region region, Sorter sorter) except? -2:
    """-1 if the boxes become so many that another method is quicker."""
    cdef Py_ssize_t i, k, n = region.n, m = region.m, last = m - 1
    cdef Corners boxes = Corners.__new__(Corners)
    cdef CornerSet* corners = &boxes.corners
    cdef double gain, total = 0
    cdef Entry* order
    cdef double* rows
    cdef int at
    cut = kernels().volume.cut_corners
    with nogil:
        boxes.grow(FIRST_ROOM, last)
        order = sorter.by_column(region.rows + last, n, m)
        rows = boxes.doubles((n + 1) * m)
        memcpy(rows + m, region.rows, n * m * sizeof(double))
        corners.used, corners.n_vacant = 1, corners.n_vacant - 1
        for k in range(last):
            rows[k] = -INFINITY
            corners.columns[k * corners.stride], corners.definers[k] = -region.ref[k], 0
        for i in range(n):
            at = <int>((order[i].index + 1) * m)
            gain = cut(corners, last, rows, at)
            while gain < 0:
                if corners.stride > MAX_ROOM:
                    return -1
                boxes.grow(2 * corners.stride + 16, last)
                gain = cut(corners, last, rows, at)
            total += gain * (region.ref[last] - order[i].key)
            if i % 64 == 0:
                region.spend(64 * corners.used)
    return total
