"""A density estimator whose ties another one settles."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from .population cimport Population


@cython.final
cdef class TieBreak(Estimator):
    """Before all others goes a member whose second score is under `twin_share` of the mean."""

    cdef Estimator first, second
    cdef double twin_share

    def __init__(self, Population population, Estimator first, Estimator second, double twin_share):
        super().__init__(population)
        self.first, self.second, self.twin_share = first, second, twin_share

    cdef bint has_twin(self) noexcept nogil:
        cdef Py_ssize_t slot
        cdef const int64_t* focus = self.population.focus
        cdef const double* scores = self.second.scores
        cdef double total = 0, least = INFINITY
        for slot in range(self.population.slots):
            if focus[slot]:
                total, least = total + scores[slot], min(least, scores[slot])
        total /= self.population.front_sizes[self.population.focus_rank]
        return least < self.twin_share * total

    cdef Py_ssize_t choose(self) except -1 nogil:
        cdef Py_ssize_t slot, chosen
        cdef const int64_t* focus = self.population.focus
        cdef const double* scores = self.first.scores
        cdef const double* seconds = self.second.scores
        self.second.score()
        if self.twin_share > 0 and self.has_twin():
            return self.lowest(seconds)
        chosen = self.first.choose()
        cdef double tied = scores[chosen], least = min(seconds[chosen], 1e308), second
        for slot in range(self.population.slots):
            if scores[slot] == tied and focus[slot]:
                second = min(seconds[slot], 1e308)
                if second < least or (second == least and focus[slot] < focus[chosen]):
                    chosen, least = slot, second
        return chosen
