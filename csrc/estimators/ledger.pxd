from libc.stdint cimport int64_t, uint64_t

from .hypervolume cimport Exclusive, PointSet
from .population cimport Members
from .support cimport Arena


cdef struct Account:
    double bound  # the contribution is at least this
    bint exact  # and equals it
    bint touched  # the newcomer reaches into its box; `saved` holds the account as it was


cdef class Ledger(Arena):
    cdef Exclusive exclusive
    cdef PointSet points
    cdef Py_ssize_t m, slots, newcomer, n_touched
    cdef Py_ssize_t crowd  # measuring more members than this costs more than a sweep
    cdef int64_t version
    cdef int64_t* seen
    cdef Account* accounts
    cdef Account* saved
    cdef double* boxes
    cdef double* saved_boxes
    cdef double* origin
    cdef double* nowhere
    cdef double* corner
    cdef double* top
    cdef uint64_t* words
    cdef int* touched
    cdef int* listed
    cdef int* added
    cdef char* loose
    cdef int sync(self, Members front, bint eager) except -1 nogil
    cdef Py_ssize_t list_reached(self, const double* point) noexcept nogil
    cdef void close_trial(self, bint undo) noexcept nogil
    cdef int withdraw(self, Members front, bint eager) except -1 nogil
    cdef int enter(self, Py_ssize_t slot, const double* point, bint eager) except -1 nogil
    cdef int charge(self, Py_ssize_t slot, const double* point, double bar) except -1 nogil
    cdef int measure(self, Py_ssize_t slot, double give_up) except -1 nogil
    cdef void keep_box(self, Py_ssize_t slot) noexcept nogil
    cdef int sweep_bounds(self) except -1 nogil
    cdef int settle_least(self) except -1 nogil
