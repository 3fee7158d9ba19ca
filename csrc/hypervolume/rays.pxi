"""A Monte Carlo estimate of the volume that one point alone dominates.

What a box has uncovered is star-shaped around its low corner. So each sample is a ray from there to
a uniform place on the far faces, and scores the exact share of its cone that is uncovered.

Where the volume lies in slivers that few rays meet, their spread says little about the error. The
box can then be split into parts, the largest first, which drops covered space and makes small parts
exact; the rays go to the open parts, in proportion to their volumes.
"""

cimport cython
from libc.float cimport DBL_MIN
from libc.math cimport INFINITY, ldexp
from libc.stdint cimport int64_t

from .support cimport Stream, Worker, below, uniform
from .vector cimport TILE, BoxedPoints, kernels

cdef enum:
    FEW_CUTTERS = 8  # a part with no more is measured exactly


cdef struct Shares:
    double mean, variance, count


@cython.final
cdef class Parts(Worker):
    """The volume is `settled`, and a share of `open`. Both count in units of 2^exponent."""

    cdef Exclusive box
    cdef PointSet cutters
    cdef Py_ssize_t m, width, capacity, n_open, n_made
    cdef double* corners  # low and high, for each part
    cdef Wide* volumes
    cdef double* keys
    cdef double* running  # sums of the open parts' shares, in the order of the heap
    cdef int* heap
    cdef double* tile
    cdef double* pivot
    cdef int* axes
    cdef Wide settled, open
    cdef int64_t exponent

    def __cinit__(self, Worker worker, Py_ssize_t n, Py_ssize_t m, Py_ssize_t capacity):
        self.job, self.box = worker.job, Exclusive(worker, n, m, True)
        make_point_set(&self.cutters, n, m, self)
        self.m, self.width, self.capacity = m, self.cutters.width, capacity
        self.corners = self.doubles(2 * m * capacity)
        self.volumes = <Wide*>self.take(capacity, sizeof(Wide))
        self.keys, self.running = self.doubles(capacity), self.doubles(capacity)
        self.heap, self.axes = self.ints(capacity), self.ints(m)
        self.tile, self.pivot = self.doubles(2 * m * TILE), self.doubles(self.width)

    cdef void start(self, const PointSet* others) noexcept nogil:
        """Take over the box that has just been enclosed, in units that let edges be inverted."""
        cdef Py_ssize_t i, k, m = self.m
        cdef const double* row
        cdef double* cutter
        cdef double* low = self.box.low
        cdef double* high = self.box.high
        cdef double* scales = self.tile
        cdef double* origin = self.tile + m
        cdef double edge
        cdef int shift
        self.exponent = self.n_open = self.n_made = 0
        for k in range(m):
            edge = high[k] - low[k]
            shift = -64 if edge > 1e290 else 256 if edge < 1e-240 else 0
            scales[k], self.exponent = ldexp(1, shift), self.exponent - shift
            low[k], high[k] = low[k] * scales[k], high[k] * scales[k]
            # A box that is never split moves to the origin, from where rays are quicker to cast.
            origin[k] = low[k] if self.capacity == 1 else 0
            low[k], high[k] = low[k] - origin[k], high[k] - origin[k]
        self.cutters.n = self.box.count
        for i in range(self.box.count):
            row = others.rows + self.box.index[i] * others.width
            cutter = self.cutters.rows + i * self.width
            for k in range(m):
                cutter[k] = max(row[k] * scales[k] - origin[k], low[k])
        self.settled = Wide(0, 0)
        self.add_box()
        self.weigh()

    cdef void add_box(self) noexcept nogil:
        cdef Py_ssize_t k, m = self.m, part = self.n_made
        for k in range(m):
            self.corners[2 * m * part + k] = self.box.low[k]
            self.corners[2 * m * part + m + k] = self.box.high[k]
        self.volumes[part] = wide_box(self.box.low, self.box.high, m)
        self.keys[part], self.heap[self.n_open] = order_key(self.volumes[part]), <int>part
        sift_up(self.heap, self.n_open, self.keys)
        self.n_made, self.n_open = part + 1, self.n_open + 1

    cdef void weigh(self) noexcept nogil:
        cdef Py_ssize_t i
        cdef int64_t top = self.volumes[self.heap[0]].exponent
        cdef double total = 0
        cdef Wide volume
        for i in range(self.n_open):
            volume = self.volumes[self.heap[i]]
            self.running[i] = total = total + narrow(Wide(volume.mantissa, volume.exponent - top))
        self.open = widen(total, top)

    cdef int refine(self, double steps) except -1 nogil:
        """Each step shrinks, settles or splits the largest open part."""
        cdef Py_ssize_t i, m = self.m
        cdef double* low
        cdef double volume
        for i in range(self.cutters.n if self.n_made == 1 else 0):
            put_point(&self.cutters, i, self.cutters.rows + i * self.width)
        while self.n_open and steps > 0 and self.n_made + m <= self.capacity:
            low = self.corners + 2 * m * self.heap[0]
            steps, self.n_open = steps - 1, self.n_open - 1
            self.heap[0] = self.heap[self.n_open]
            sift_down(self.heap, self.n_open, 0, self.keys)
            volume = self.box.enclose(&self.cutters, low, low + m, -1)
            self.spend((self.cutters.n + 100) * m)
            if self.box.count <= FEW_CUTTERS:
                volume = self.box.finish(&self.cutters, volume, INFINITY)
                self.settled = wide_sum(self.settled, self.box.latest(volume))
            elif self.n_open and 2 * self.box.key(volume) < self.keys[self.heap[0]]:
                self.add_box()
            else:
                self.split()
        self.weigh()
        return 0

    cdef void split(self) noexcept nogil:
        cdef double* low = self.box.low
        cdef double* high = self.box.high
        cdef BoxedPoints inside = BoxedPoints(self.cutters.rows, low, high, self.box.index,
                                              self.box.count, self.m, self.width)
        cdef Py_ssize_t i, axis
        kernels().volume.choose_pivot(&inside, self.pivot, self.box.scratch)
        for i in range(order_axes(self.box.scratch, low, self.pivot, self.m, self.axes)):
            axis = self.axes[i]
            high[axis] = self.pivot[axis]
            self.add_box()
            low[axis], high[axis] = self.pivot[axis], self.box.reach[axis]

    cdef inline const double* draw(self, double place) noexcept nogil:
        cdef Py_ssize_t half, at = 0, size = self.n_open
        place *= self.running[size - 1]
        while size > 1:
            half = size // 2
            at, size = at + (half if self.running[at + half - 1] <= place else 0), size - half
        return self.corners + 2 * self.m * self.heap[at]

    cdef Shares cast(self, double samples, Stream* stream) except * nogil:
        """The share of the open volume that is uncovered, as seen by whole tiles of rays."""
        cdef Py_ssize_t lane, k, face, m = self.m
        cdef double* starts = self.tile
        cdef double* slowness = starts + m * TILE
        cdef double[TILE] lengths, shares
        cdef Stream random = stream[0]  # a copy can stay in registers
        cdef const double* low
        cdef double shift = 0, total = 0, squares = 0, count = 0
        while count < samples:
            for lane in range(TILE):
                low, face = self.draw(uniform(&random)), below(&random, m)
                for k in range(m):
                    starts[k * TILE + lane] = low[k]
                    slowness[k * TILE + lane] = (1 - uniform(&random)) * (low[m + k] - low[k])
                slowness[face * TILE + lane] = low[m + face] - low[face]
                shares[lane] = 1
            for k in range(m * TILE):
                slowness[k] = 1 / (slowness[k] + DBL_MIN)
            kernels().volume.cast_rays(self.cutters.rows, self.cutters.n, m, self.width,
                                       starts if self.capacity > 1 else NULL, slowness, lengths)
            for k in range(m):
                for lane in range(TILE):
                    shares[lane] *= lengths[lane]
            if count == 0:
                shift = shares[0]
            for lane in range(TILE):
                total += shares[lane] - shift
                squares += (shares[lane] - shift) * (shares[lane] - shift)
            count += TILE
            self.spend((self.cutters.n + 32) * m * 3)
        stream[0] = random
        return Shares(shift + total / count,
                      max(squares - total * total / count, 0.0) / (count - 1), count)
