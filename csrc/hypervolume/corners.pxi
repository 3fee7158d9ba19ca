"""The region that some points leave uncovered, as disjoint boxes that further points cut.

Every term is positive. There can be n^⌊m/2⌋ boxes on m axes, and each point scans them all, so
this serves few objectives.
"""

cimport cython
from libc.limits cimport INT_MAX
from libc.math cimport INFINITY, fabs, floor, frexp, ldexp
from libc.stdint cimport int16_t
from libc.string cimport memcpy, memset

from .support cimport Arena, Entry, Sorter
from .vector cimport BLOCK, TOP_CODE, VACANT_CODE, CornerSet, kernels

cdef enum:
    FIRST_ROOM = 192  # no power of two, whose columns would collide in the cache
    MAX_ROOM = 600_000
    SPREAD_BITS = 13  # of the codes' 16, for the usual values; the rest is for outliers


cdef inline Py_ssize_t most_cuts(Py_ssize_t axes) noexcept nogil:
    """With more points in the set, measuring one against its neighbours is the quicker."""
    return INT_MAX if axes <= 3 else 20_000 if axes == 4 else 500 if axes == 5 else (
        100 if axes == 6 else 0)


cdef void choose_codes(CornerSet* corners, Py_ssize_t k, const double* column, Py_ssize_t n,
                       Py_ssize_t step) noexcept nogil:
    """By a sample without its two extremes, so that a far row does not crowd the others."""
    cdef Py_ssize_t i, count = min(n, 16)
    cdef double value, least = INFINITY, low = INFINITY, greatest = -INFINITY, high = -INFINITY
    cdef int spread, size
    for i in range(count):
        value = column[i * (n // count) * step]
        low, least = min(low, max(least, value)), min(least, value)
        high, greatest = max(high, min(greatest, value)), max(greatest, value)
    if not low < high:
        low, high = least, greatest
    frexp(high - low, &spread)
    frexp(fabs(low), &size)
    corners.scale[k] = ldexp(1, min(SPREAD_BITS - spread, 50 - size, 1000))
    corners.centre[k] = floor(low * corners.scale[k])


@cython.final
cdef class Corners(Arena):
    """Points are named by their place in `points`, which the caller fills and `start` takes."""

    cdef CornerSet set
    cdef double* points
    cdef Py_ssize_t width

    cdef bint reserve(self, Py_ssize_t n, Py_ssize_t width, Py_ssize_t axes) except -1 nogil:
        """False if the rows are too many to be named by an int."""
        if (n + axes) * width > INT_MAX:
            return False
        cdef double* rows = self.doubles((axes + n) * width + BLOCK)
        self.set.rows, self.set.m, self.width = rows, axes, width
        self.points = rows + axes * width
        memset(self.points + n * width, 0, BLOCK * sizeof(double))
        return True

    cdef int start(self, Py_ssize_t n, const double* ref) except -1 nogil:
        """One box, below ref. Its codes suit the first n points, which must be finite."""
        cdef Py_ssize_t i, k, axes = self.set.m
        cdef double* rows = self.points - axes * self.width
        self.grow(FIRST_ROOM)
        self.set.used, self.set.n_vacant = 1, self.set.n_vacant - 1
        for i in range(axes * self.width):
            rows[i] = -INFINITY
        for k in range(axes):
            rows[k * self.width + k] = ref[k]
            self.set.codes[k * FIRST_ROOM], self.set.definers[k] = TOP_CODE, <int>(k * self.width)
            choose_codes(&self.set, k, self.points + k, n, self.width)
        return 0

    cdef int grow(self, Py_ssize_t stride) except -1 nogil:
        cdef CornerSet old = self.set
        cdef CornerSet* new = &self.set
        cdef Py_ssize_t i, k, axes = old.m, added = stride - old.stride
        cdef int* numbers = self.ints(stride * (axes + 3) + stride // 2 * axes + 1)
        new.stride, new.n_vacant = stride, old.n_vacant + added
        new.codes, new.nearby = <int16_t*>numbers, numbers + stride // 2 * axes
        new.forks, new.definers = new.nearby + stride, new.nearby + 2 * stride
        new.vacant = new.definers + stride * axes
        for i in range(stride * axes):
            new.codes[i] = VACANT_CODE
        for i in range(added):
            new.vacant[i] = <int>(stride - 1 - i)
        if old.stride:
            memcpy(new.vacant + added, old.vacant, old.n_vacant * sizeof(int))
            memcpy(new.definers, old.definers, old.used * axes * sizeof(int))
            for k in range(axes):
                memcpy(new.codes + k * stride, old.codes + k * old.stride,
                       old.used * sizeof(int16_t))
        return 0

    cdef inline int offset(self, Py_ssize_t point) noexcept nogil:
        return <int>((self.set.m + point) * self.width)

    cdef inline double gain(self, Py_ssize_t point) noexcept nogil:
        return kernels().volume.cut_corners(&self.set, self.offset(point), True)

    cdef double cut(self, Py_ssize_t point) except? -2 nogil:
        """Take out what the point dominates. Returns its volume, or -1 if boxes run out."""
        cdef double gain = kernels().volume.cut_corners(&self.set, self.offset(point), False)
        while gain < 0 and self.set.stride < MAX_ROOM:
            self.grow(2 * self.set.stride + 64)
            gain = kernels().volume.cut_corners(&self.set, self.offset(point), False)
        return gain


cdef inline Py_ssize_t work_of_cut(const CornerSet* corners) noexcept nogil:
    return 20 + corners.used // 8 + 15 * corners.n_hit


cdef double swept_volume(Region region, Sorter sorter) except? -2:
    """A sweep along the last objective. -1 if another method is the quicker."""
    cdef Py_ssize_t i, k, work = 0, n = region.n, m = region.m, last = m - 1
    cdef Corners boxes = Corners.__new__(Corners)
    cdef double gain, end, total = 0
    cdef const double* point
    cdef Entry* order
    cdef bint passing
    # A section holds only some of the points.
    if n // 4 >= most_cuts(last) or not boxes.reserve(n, m, last):
        return -1
    with nogil:
        order = sorter.by_column(region.rows + last, n, m)
        for i in range(n):
            for k in range(m):
                boxes.points[i * m + k] = region.rows[order[i].index * m + k]
        boxes.start(n, region.ref)
        for i in range(n):
            point, passing = boxes.points + i * m, i + 1 < n
            for k in range(last):
                passing &= point[m + k] <= point[k]
            # What the next point hides at once need only be measured, not cut out.
            gain = boxes.gain(i) if passing else boxes.cut(i)
            if gain < 0:
                return -1
            end = point[m + last] if passing else region.ref[last]
            total += gain * (end - point[last])
            work += work_of_cut(&boxes.set)
            if work > 100_000:
                region.spend(work)
                work = 0
    return total
