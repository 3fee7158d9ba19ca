"""The points that strictly dominate a reference point."""

cimport cython
cimport numpy as cnp
from libc.math cimport INFINITY, ldexp

from .support cimport data
from .vector cimport kernels


cdef inline Py_ssize_t list_below(const double* rows, Py_ssize_t n, Py_ssize_t m, const double* ref,
                                  int* chosen) noexcept nogil:
    cdef Py_ssize_t i, k, count = 0
    cdef bint inside
    for i in range(n):
        inside = True
        for k in range(m):
            inside &= rows[i * m + k] < ref[k]
        chosen[count] = <int>i
        count += inside
    return count


cdef inline void gather(const double* rows, const int* chosen, Py_ssize_t count, Py_ssize_t m,
                        double* out) noexcept nogil:
    cdef Py_ssize_t i, k
    for i in range(count):
        for k in range(m):
            out[i * m + k] = rows[chosen[i] * m + k]


@cython.final
cdef class Region(Worker):
    """rows[i] is the caller's point origin(i)."""

    def __cinit__(self, cnp.ndarray points, cnp.ndarray ref):
        cdef Py_ssize_t k, n = points.shape[0], m = ref.shape[0]
        cdef double high, nearest = INFINITY
        cdef int* chosen
        self.given, self.corner = points, ref
        self.rows, self.ref, self.n, self.m = data(points), data(ref), n, m
        kernels().extremes(self.rows, n * m, &self.low, &high)
        for k in range(m):
            nearest = min(nearest, self.ref[k])
        if not high < nearest:
            chosen = self.ints(n)
            self.keep(chosen, list_below(self.rows, n, 2, self.ref, chosen) if m == 2 else
                      list_below(self.rows, n, 3, self.ref, chosen) if m == 3 else
                      list_below(self.rows, n, m, self.ref, chosen))
            if self.n < n:
                kernels().extremes(self.rows, self.n * m, &self.low, &high)

    cdef int keep(self, int* chosen, Py_ssize_t count) except -1 nogil:
        """Keep the chosen rows, whose list is taken over."""
        cdef Py_ssize_t i, m = self.m
        if count == self.n:
            return 0
        cdef double* rows = self.doubles(count * m)
        if m == 2:
            gather(self.rows, chosen, count, 2, rows)
        elif m == 3:
            gather(self.rows, chosen, count, 3, rows)
        else:
            gather(self.rows, chosen, count, m, rows)
        for i in range(count if self.source != NULL else 0):
            chosen[i] = self.source[chosen[i]]
        self.rows, self.source, self.n = rows, chosen, count
        return 0

    cdef Py_ssize_t origin(self, Py_ssize_t row) noexcept nogil:
        return row if self.source == NULL else self.source[row]

    cdef double long_edges(self) noexcept nogil:
        """No less than the product of the edges above 1 of any box in the region."""
        cdef Py_ssize_t k
        cdef double product = 1
        for k in range(self.m):
            product *= max(self.ref[k] - self.low, 1.0)
        return product

    cdef bint is_unbounded(self) noexcept nogil:
        cdef Py_ssize_t k
        for k in range(self.m):
            if self.ref[k] == INFINITY:
                return True
        return self.low == -INFINITY

    cdef int64_t rescale(self) except? -1:
        """Bring each edge of a bounded region just under 1. Volumes shrink by 2^result."""
        cdef Py_ssize_t i, k, n = self.n, m = self.m
        cdef double* rows = self.doubles((n + 1) * m)
        cdef double low
        cdef int exponent
        cdef int64_t total = 0
        for k in range(m):
            low = INFINITY
            for i in range(n):
                low = min(low, self.rows[i * m + k])
            exponent = <int>wide_box(&low, self.ref + k, 1).exponent
            total += exponent
            rows[n * m + k] = ldexp(self.ref[k], -exponent)
            for i in range(n):
                rows[i * m + k] = ldexp(self.rows[i * m + k], -exponent)
        self.rows, self.ref = rows, rows + n * m
        return total
