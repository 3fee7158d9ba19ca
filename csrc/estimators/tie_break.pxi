"""A density estimator whose ties another one settles."""

cimport cython
from libc.math cimport INFINITY

from .population cimport Population


@cython.final
cdef class TieBreak(Estimator):
    """Before all others goes a member whose second score is under `twin_share` of the mean."""

    cdef Estimator first, second
    cdef double twin_share

    def __init__(self, Population population, Estimator first, Estimator second, double twin_share):
        super().__init__(population)
        self.first, self.second, self.twin_share = first, second, twin_share

    cdef Py_ssize_t choose(self) except -1 nogil:
        cdef Py_ssize_t slot, chosen = self.second.choose()
        cdef const double* scores = self.first.scores
        cdef double total = 0
        for slot in range(self.population.slots):
            total += self.second.scores[slot] if self.population.focus[slot] else 0
        total /= self.population.front_sizes[self.population.focus_rank]
        if self.second.scores[chosen] < self.twin_share * total and self.twin_share > 0:
            return chosen
        chosen = self.first.choose()
        for slot in range(self.population.slots):
            self.scores[slot] = INFINITY
            if scores[slot] == scores[chosen]:
                self.scores[slot] = min(self.second.scores[slot], 1e308)
        return self.lowest(self.scores)
