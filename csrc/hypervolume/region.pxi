"""The points that strictly dominate a reference point, in units that keep volumes in range."""

cimport cython
cimport numpy as cnp
from libc.math cimport INFINITY, fabs, frexp, ldexp
from libc.string cimport memcpy

from .support cimport data, new_vector
from .vector cimport kernels

cdef enum:
    SAFE_EXPONENT = 800


@cython.final
cdef class Region(Arena):
    """rows[i] is the caller's point source[i]. True volumes are 2^exponent times those seen."""

    def __cinit__(self, cnp.ndarray points, cnp.ndarray ref):
        cdef Py_ssize_t i, k, kept = 0, n = points.shape[0], m = ref.shape[0]
        cdef const double* given = data(points)
        cdef double* limit = self.doubles(m)
        cdef int* source = self.ints(n)
        cdef double* rows
        cdef bint inside
        self.given = points
        memcpy(limit, data(ref), m * sizeof(double))
        for i in range(n):
            inside = True
            for k in range(m):
                inside &= given[i * m + k] < limit[k]
            source[kept] = <int>i
            kept += inside
        self.rows, self.ref, self.source, self.n, self.m = given, limit, source, kept, m
        if kept < n:
            self.rows = rows = self.doubles(kept * m)
            for i in range(kept):
                for k in range(m):
                    rows[i * m + k] = given[source[i] * m + k]
        if kept:
            self.rescale()

    cdef int rescale(self) except -1:
        """Scale each axis by a power of two, which is exact, if products could leave the range."""
        cdef Py_ssize_t i, k, n = self.n, m = self.m
        cdef double low, high, limit = ldexp(1, <int>(SAFE_EXPONENT // m))
        cdef bint safe = True
        cdef int exponent
        kernels().extremes(self.rows, n * m, &low, &high)
        self.unbounded = low == -INFINITY
        for k in range(m):
            self.unbounded |= self.ref[k] == INFINITY
            safe &= self.ref[k] - low < limit and self.ref[k] - self.rows[k] > 1 / limit
        if safe:
            return 0
        cdef double* rows = self.doubles(n * m)
        for k in range(m):
            low, high = INFINITY, self.ref[k] if self.ref[k] < INFINITY else -INFINITY
            for i in range(n):
                if fabs(self.rows[i * m + k]) < INFINITY:
                    low = min(low, self.rows[i * m + k])
                    high = max(high, self.rows[i * m + k])
            exponent = 0
            if low < high:
                frexp(min(high - low, 1e308), &exponent)
            self.exponent += exponent
            self.ref[k] = ldexp(self.ref[k], -exponent)
            for i in range(n):
                rows[i * m + k] = ldexp(self.rows[i * m + k], -exponent)
        self.rows = rows
        return 0

    cdef cnp.ndarray spread(self, const double* volumes, Py_ssize_t size):
        """True volumes, one for each of the caller's `size` points."""
        cdef cnp.ndarray result = new_vector(size, cnp.NPY_DOUBLE)
        cdef double* out = data(result)
        cdef Py_ssize_t i
        for i in range(self.n):
            out[self.source[i]] = ldexp(volumes[i], self.exponent) if self.exponent else volumes[i]
        return result
