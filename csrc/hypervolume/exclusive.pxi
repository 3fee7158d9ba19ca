"""The volume that one point dominates and a set of others does not, in any dimension.

The region is enclosed in the smallest box, and the box is split around the point of largest volume
into disjoint boxes, as in QHV-II (Jaszkiewicz, 2018), until inclusion-exclusion can finish. What
is summed is the uncovered volume, so a tiny result keeps its digits. Exponential in m at worst.
"""

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memcpy, memset

from .vector cimport BLOCK, MAX_OVERLAP, TILE, BoxedPoints, kernels, round_up

cdef enum:
    MAX_SWEPT = 48  # the sweep in three dimensions is quadratic


cdef struct Frame:
    # A box being split. Its low, high and pivot corners and its order of axes follow in memory.
    int n, next_axis, n_axes, unused


cdef int make_point_set(PointSet* points, Py_ssize_t capacity, Py_ssize_t m,
                        Arena arena) except -1 nogil:
    points.n, points.m = 0, m
    points.stride, points.width = round_up(capacity, TILE), round_up(m, BLOCK)
    points.columns = <double*>arena.zeros(points.stride * m, sizeof(double))
    points.rows = <double*>arena.zeros(capacity * points.width, sizeof(double))
    return 0


cdef void put_point(PointSet* points, Py_ssize_t at, const double* point) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(points.m):
        points.columns[k * points.stride + at] = point[k]
        points.rows[at * points.width + k] = point[k]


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


cdef inline void sorted_places(double* values, int n, int* places) noexcept nogil:
    """Where a stable sort would put each of a few values, which have room for a tile of padding."""
    cdef double[MAX_SWEPT + TILE] below
    cdef char[MAX_SWEPT] ties
    cdef int i, place
    memset(values + n, 0, TILE * sizeof(double))
    memset(ties, 0, MAX_SWEPT)
    kernels().count_below(values, n, below)
    for i in range(n):
        place = <int>below[i]
        places[i] = place + ties[place]
        ties[place] += 1


@cython.final
cdef class Exclusive(Arena):
    """With `keep_digits`, errors are small beside the result; without, only beside the box."""

    def __cinit__(self, Worker worker, Py_ssize_t capacity, Py_ssize_t m, bint keep_digits):
        cdef Py_ssize_t k, width = round_up(m, BLOCK)
        self.worker, self.m, self.width = worker, m, width
        self.tolerance = 1.0 / 256 if keep_digits else -INFINITY
        self.low = self.doubles(3 * width)
        self.high, self.reach = self.low + width, self.low + 2 * width
        for k in range(width):
            self.low[k], self.high[k] = 0, 1
        self.scratch = self.doubles((MAX_OVERLAP + BLOCK + (1 << (MAX_OVERLAP - 5))) * width)
        self.index = self.ints(capacity)
        self.frame_size = sizeof(Frame) + width * (3 * sizeof(double) + sizeof(int))

    cdef int deepen(self) except -1 nogil:
        """The stack of boxes lives on the heap, since it can be as deep as there are points."""
        cdef char* frames = <char*>self.take(2 * self.depth + 16, self.frame_size)
        if self.depth:
            memcpy(frames, self.frames, self.depth * self.frame_size)
        self.frames, self.depth = frames, 2 * self.depth + 16
        return 0

    cdef double enclose(self, const PointSet* others, const double* point, const double* ref,
                        Py_ssize_t skip) noexcept nogil:
        """Set the box and list the points that cut it. Returns its volume, an upper bound."""
        cdef Py_ssize_t k
        for k in range(self.m):
            self.low[k], self.high[k] = point[k], ref[k]
        self.count = kernels().volume.neighbours(point, others.columns, others.stride, others.n,
                                                 self.m, skip, self.high, self.scratch, self.index)
        copy_blocks(self.reach, self.high, self.width)
        return 0 if self.count < 0 else box_volume(self.low, self.high, self.m)

    cdef double volume(self, const PointSet* others, const double* point, const double* ref,
                       Py_ssize_t skip, double give_up) except -1 nogil:
        """May stop early, with some value above `give_up`, once the volume is known to be."""
        cdef double box = self.enclose(others, point, ref, skip)
        self.worker.spend(others.n * self.m // 4 + 100)
        # The box's edges from the point are uncovered, so an endless box means an endless volume.
        if self.count <= 0 or box == INFINITY:
            return box
        if self.m == 3 and self.count <= MAX_SWEPT:
            return self.uncovered_3d(others.rows)
        return self.uncovered(others.rows, give_up)

    cdef double uncovered_3d(self, const double* rows) noexcept nogil:
        """Sweep along z over strips in x, each uncovered up to its own top."""
        cdef double[MAX_SWEPT + 1] tops, widths
        cdef double[MAX_SWEPT + TILE] xs, ys, zs
        cdef int[MAX_SWEPT] strip_of, level_of, by_z
        cdef int i, j, n = <int>self.count
        cdef double top, gained, total = 0
        cdef double[MAX_SWEPT + 2] edges
        cdef const double* row
        for i in range(n):
            row = rows + self.index[i] * BLOCK
            xs[i] = max(row[0], self.low[0])
            ys[i] = max(row[1], self.low[1])
            zs[i] = max(row[2], self.low[2])
        sorted_places(xs, n, strip_of)
        sorted_places(zs, n, level_of)
        for i in range(n):
            strip_of[i] += 1
            by_z[level_of[i]], edges[strip_of[i]] = i, xs[i]
        edges[0], edges[n + 1] = self.low[0], self.high[0]
        for j in range(n + 1):
            tops[j], widths[j] = self.high[1], edges[j + 1] - edges[j]
        for i in range(n):
            gained, top = 0, ys[by_z[i]]
            for j in range(strip_of[by_z[i]], n + 1):
                if tops[j] <= top:  # the tops only fall from here on
                    break
                gained += widths[j] * (tops[j] - top)
                tops[j] = top
            total += gained * (zs[by_z[i]] - self.low[2])
        gained = 0
        for j in range(n + 1):
            gained += widths[j] * (tops[j] - self.low[1])
        return total + gained * (self.high[2] - self.low[2])

    cdef double uncovered(self, const double* rows, double give_up) except -1 nogil:
        cdef Py_ssize_t chosen, axis, m = self.m, width = self.width, top = 0
        cdef BoxedPoints box = BoxedPoints(rows, self.low, self.high, self.index, self.count, m,
                                           width)
        cdef int few = 7 if m < 6 else 8
        cdef int* index = self.index
        cdef double whole, rest, total = 0
        cdef Frame* frame
        cdef double* low
        cdef double* pivot
        while True:
            rest = whole = box_volume(box.low, box.high, m) if box.n <= few else 0
            if 0 < box.n <= few:
                rest -= kernels().volume.overlap_volume(&box, self.scratch)
            if box.n <= few and not rest < self.tolerance * whole:
                total += rest
            else:
                if top == self.depth:
                    self.deepen()
                frame = <Frame*>(self.frames + top * self.frame_size)
                top += 1
                low = <double*>(frame + 1)
                pivot = low + 2 * width
                copy_blocks(low, self.low, 2 * width)
                chosen = kernels().volume.choose_pivot(&box, pivot, self.scratch)
                index[chosen], index[box.n - 1] = index[box.n - 1], index[chosen]
                frame.n, frame.next_axis = <int>box.n - 1, 0
                frame.n_axes = order_axes(self.scratch, low, pivot, m, <int*>(pivot + width))
                self.worker.spend((box.n + 100) * m)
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
