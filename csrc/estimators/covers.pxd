from .hypervolume cimport Exclusive, PointSet
from .support cimport Arena


cdef class Covers(Arena):
    cdef Py_ssize_t m, size
    cdef double* corners
    cdef double* products
    cdef double* volumes
    cdef double* pivot
    cdef void outline(self, Py_ssize_t slot, const PointSet* points,
                      Exclusive measured) noexcept nogil
    cdef bint find_pivot(self, const double* low, const PointSet* points,
                         Exclusive measured) noexcept nogil
    cdef double beyond(self, Py_ssize_t slot, const double* point) noexcept nogil
    cdef double move(self, Py_ssize_t slot, const double* scale, const double* shift,
                     const double* blur) noexcept nogil
