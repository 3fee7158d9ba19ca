cimport numpy as cnp

from .support cimport Worker


cdef class Region(Worker):
    cdef cnp.ndarray given, corner  # these keep `rows` and `ref` alive
    cdef const double* rows
    cdef const double* ref
    cdef int* source  # NULL while every row is kept
    cdef Py_ssize_t n, m
    cdef double low  # no coordinate is less
    cdef int keep(self, int* chosen, Py_ssize_t count) except -1 nogil
    cdef Py_ssize_t origin(self, Py_ssize_t row) noexcept nogil
    cdef double long_edges(self) noexcept nogil
    cdef bint is_unbounded(self) noexcept nogil
    cdef int64_t rescale(self) except? -1
