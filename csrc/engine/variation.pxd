from .support cimport Arena, Stream


cdef enum:  # the bits of a variable's kind, as in pyindicators.search.base
    KIND_LOG = 1
    KIND_INTEGER = 2
    KIND_CHOICE = 4


cdef class Variation(Arena):
    cdef Stream stream
    cdef readonly Py_ssize_t n_var
    cdef double* lower
    cdef double* upper
    cdef double* start
    cdef double* end
    cdef int* kinds
    cdef double sbx_prob, sbx_eta, pm_prob, pm_eta
    cdef bint clipped
    cdef Py_ssize_t suitors
    cdef double scaled(self, Py_ssize_t i, double value) noexcept nogil
    cdef double natural(self, Py_ssize_t i, double position) noexcept nogil
    cdef double changed(self, Py_ssize_t i, double value) noexcept nogil
    cdef void scatter(self, double* child) noexcept nogil
    cdef void breed(self, const double* first, const double* second, double* child) noexcept nogil
    cdef double cross(self, Py_ssize_t i, double first, double second, bint upward) noexcept nogil
    cdef double mutate(self, Py_ssize_t i, double value) noexcept nogil
    cdef (Py_ssize_t, Py_ssize_t) pick_pair(self, Py_ssize_t n) noexcept nogil
