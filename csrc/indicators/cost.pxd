from .vector cimport CostRule

cdef enum Warp:
    AS_GIVEN, MAGNITUDE, POWER, MAGNITUDE_POWER, EXPONENTIAL


cdef class Cost:
    cdef CostRule rule
    cdef Warp warp_kind
    cdef double exponent, root
    cdef void warp(self, const double* values, Py_ssize_t n, double* out) noexcept nogil
    cdef void finish(self, double* values, Py_ssize_t n) noexcept nogil
