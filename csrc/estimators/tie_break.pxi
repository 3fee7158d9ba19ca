"""A density estimator whose ties another one settles."""

cimport cython
from libc.math cimport INFINITY

from .population cimport Population


@cython.final
cdef class TieBreak(Estimator):
    cdef Estimator first, second

    def __init__(self, Population population, Estimator first, Estimator second):
        super().__init__(population)
        self.first, self.second = first, second

    cdef Py_ssize_t choose(self) except -1 nogil:
        cdef Py_ssize_t slot, tied = 0, chosen = self.first.choose()
        cdef const double* scores = self.first.scores
        for slot in range(self.population.slots):
            tied += (scores[slot] == scores[chosen]) & (self.population.focus[slot] != 0)
        if tied < 2:
            return chosen
        self.second.score()
        for slot in range(self.population.slots):
            self.scores[slot] = INFINITY
            if scores[slot] == scores[chosen]:
                self.scores[slot] = min(self.second.scores[slot], 1e308)
        return self.lowest(self.scores)
