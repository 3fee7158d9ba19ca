"""The part of a box that some points leave uncovered, in any dimension.

The box is split around the point of largest volume into disjoint boxes, as in QHV-II (Jaszkiewicz,
2018), until inclusion-exclusion can finish. What is summed is the uncovered volume, so a tiny
result keeps its digits. Exponential in m at worst.
"""

from libc.math cimport INFINITY
from libc.string cimport memcpy

from .vector cimport BLOCK, BoxedPoints, kernels


cdef struct Frame:
    # A box being split. Its low, high and pivot corners and its order of axes follow in memory.
    int n, next_axis, n_axes, unused


cdef inline double box_volume(const double* low, const double* high, Py_ssize_t m) noexcept nogil:
    cdef Py_ssize_t k
    cdef double volume = 1
    for k in range(m):
        volume *= high[k] - low[k]
    return volume


cdef inline void copy_blocks(double* to, const double* source, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(count // BLOCK):
        memcpy(to + k * BLOCK, source + k * BLOCK, BLOCK * sizeof(double))


cdef inline int move_to_front(int* index, int n, const double* column, Py_ssize_t width,
                              double limit) noexcept nogil:
    """Gather the points that lie below the limit at the front of the index, and count them."""
    cdef int i, point, count = 0
    for i in range(n):
        point = index[i]
        index[i] = index[count]
        index[count] = point
        count += column[point * width] < limit
    return count


cdef inline int order_axes(const double* counts, const double* low, const double* pivot,
                           Py_ssize_t m, int* axes) noexcept nogil:
    """Crowded boxes come last, where the most axes are clipped and the most points coincide."""
    cdef int j, k, n_axes = 0
    for k in range(m):
        if pivot[k] > low[k]:
            j = n_axes
            while j and counts[axes[j - 1]] > counts[k]:
                axes[j] = axes[j - 1]
                j -= 1
            axes[j] = k
            n_axes += 1
    return n_axes


cdef int deepen(Exclusive self) except -1 nogil:
    """The stack of boxes lives on the heap, since it can be as deep as there are points."""
    cdef char* frames = <char*>self.take(2 * self.depth + 16, self.frame_size)
    if self.depth:
        memcpy(frames, self.frames, self.depth * self.frame_size)
    self.frames, self.depth = frames, 2 * self.depth + 16
    return 0


cdef bint add_wide(Exclusive self, const BoxedPoints* box) noexcept nogil:
    """Measure a few points as shares of their box. False if they leave too little of it."""
    cdef Py_ssize_t i, k, width = box.width
    cdef int[MAX_OVERLAP] index
    cdef double* low = self.shares
    cdef double* high = low + width
    cdef double* rows = high + width
    cdef BoxedPoints unit = BoxedPoints(rows, low, high, &index[0], box.n, box.m, width)
    cdef Wide whole = wide_box(box.low, box.high, box.m)
    cdef double rest = 1
    for i in range(box.n):
        index[i] = <int>i
        for k in range(box.m):
            rows[i * width + k] = -share_of_edge(
                max(box.rows[box.index[i] * width + k], box.low[k]), box.high[k], box.low[k],
                box.high[k])
    if box.n:
        rest -= kernels().volume.overlap_volume(&unit, self.scratch)
    if not rest >= max(self.tolerance, 0.0):
        return False
    self.total = wide_sum(self.total, wide_times(whole, rest, 0))
    return True


cdef double uncovered(Exclusive self, const double* rows, double give_up,
                      bint wide) except -1 nogil:
    """With `wide`, the sum is kept in self.total, and nothing overflows or underflows."""
    cdef Py_ssize_t chosen, axis, m = self.m, width = self.width, top = 0
    cdef BoxedPoints box = BoxedPoints(rows, self.low, self.high, self.index, self.count, m, width)
    cdef int few = 7 if m < 6 else 8
    cdef int* index = self.index
    cdef double whole, rest, total = 0
    cdef bint settled
    cdef Frame* frame
    cdef double* low
    cdef double* pivot
    while True:
        settled = box.n <= few
        if settled and wide:
            settled = add_wide(self, &box)
            total = narrow(self.total)
        elif settled:
            rest = whole = box_volume(box.low, box.high, m)
            if box.n:
                rest -= kernels().volume.overlap_volume(&box, self.scratch)
            settled = not rest < self.tolerance * whole
            total += rest if settled else 0
        if not settled:
            if top == self.depth:
                deepen(self)
            frame = <Frame*>(self.frames + top * self.frame_size)
            top += 1
            low = <double*>(frame + 1)
            pivot = low + 2 * width
            copy_blocks(low, self.low, 2 * width)
            chosen = kernels().volume.choose_pivot(&box, pivot, self.scratch)
            index[chosen], index[box.n - 1] = index[box.n - 1], index[chosen]
            frame.n, frame.next_axis = <int>box.n - 1, 0
            frame.n_axes = order_axes(self.scratch, low, pivot, m, <int*>(pivot + width))
            self.worker.spend((box.n + 100) * m * (10 if wide else 1))
        while top:
            frame = <Frame*>(self.frames + (top - 1) * self.frame_size)
            if frame.next_axis < frame.n_axes:
                break
            top -= 1
        if top == 0 or total > give_up:
            return max(total, 0.0)
        # The next box lies below the pivot on this axis, and above it on the earlier ones.
        low = <double*>(frame + 1)
        pivot = low + 2 * width
        axis = (<int*>(pivot + width))[frame.next_axis]
        frame.next_axis += 1
        copy_blocks(self.low, low, 2 * width)
        self.high[axis] = low[axis] = pivot[axis]
        box.n = move_to_front(index, frame.n, rows + axis, width, pivot[axis])
