from libc.stdint cimport int64_t

from .population cimport Population
from .support cimport Arena, Worker


cdef struct Moment:
    int64_t births, count, focus_rank, version


cdef class Estimator(Arena):
    cdef Population population
    cdef Worker worker
    cdef double* scores
    cdef double* merits  # by slot; a parent is the best by these of `entrants` random members
    cdef Py_ssize_t entrants
    cdef int64_t* veterans
    cdef int64_t veterans_version
    cdef Moment scored
    cdef public bint wants_review
    cdef int score(self) except -1 nogil
    cdef double loss(self) except? -1 nogil
    cdef Py_ssize_t choose(self) except -1 nogil
    cdef int preview(self) except -1 nogil
    cdef int observe(self, Py_ssize_t removed) except -1 nogil
    cdef Py_ssize_t lowest(self, const double* scores) noexcept nogil
    cdef bint track_veterans(self, int64_t version) noexcept nogil
    cdef Moment moment(self, int64_t version) noexcept nogil
    cdef bint has_scored(self, int64_t version) noexcept nogil
