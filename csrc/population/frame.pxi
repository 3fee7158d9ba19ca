"""Objective vectors normalized to a box, redone only when the box moves.

All penalties come out at one place far beyond the box, and every result is finite.
"""

cimport cython
from libc.string cimport memset


@cython.final
cdef class Frame(Arena):
    def __cinit__(self, Py_ssize_t slots, Py_ssize_t m, bint keeps_units=False):
        self.slots, self.m, self.keeps_units = slots, m, keeps_units
        self.low = <double*>self.zeros(m, sizeof(double))
        self.span = <double*>self.zeros(m, sizeof(double))
        self.reach = <double*>self.zeros(m, sizeof(double))
        self.rows = <double*>self.zeros(slots * m, sizeof(double))
        self.seen = <int64_t*>self.zeros(slots, sizeof(int64_t))

    cdef void update(self, const double* raw, const int64_t* stamps, const double* low,
                     const double* high) noexcept nogil:
        cdef Py_ssize_t k, slot
        cdef bint moved = False
        cdef double span, reach
        for k in range(self.m):
            span = high[k] - low[k] if high[k] > low[k] else 1
            reach, span = penalty_gap(span), 1 if self.keeps_units else span
            reach = min(reach, 1e100 * span)
            moved |= low[k] != self.low[k] or span != self.span[k] or reach != self.reach[k]
            self.low[k], self.span[k], self.reach[k] = low[k], span, reach
        if moved:
            self.version += 1
            memset(self.seen, 0, self.slots * sizeof(int64_t))
        for slot in range(self.slots):
            if stamps[slot] != self.seen[slot]:
                self.seen[slot] = stamps[slot]
                self.normalize(raw + slot * self.m, self.rows + slot * self.m)

    cdef void normalize(self, const double* raw, double* out) noexcept nogil:
        cdef Py_ssize_t k
        cdef double above
        for k in range(self.m):
            above = in_range(raw[k]) - self.low[k]
            out[k] = max(min(above, self.reach[k]) / self.span[k], -1e100)

    cdef Members members(self, const int64_t* stamps) noexcept nogil:
        return Members(self.rows, stamps, self.slots, self.version)
