cimport numpy as cnp

from .support cimport Arena


cdef class Region(Arena):
    cdef cnp.ndarray given  # keeps `rows` alive
    cdef const double* rows
    cdef double* ref
    cdef int* source
    cdef Py_ssize_t n, m
    cdef int exponent
    cdef bint unbounded
    cdef int rescale(self) except -1
    cdef cnp.ndarray spread(self, const double* volumes, Py_ssize_t size)
