"""The base of density estimators, which choose the member that a step removes."""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t


cdef class Estimator(Arena):
    """Bound to one population. When it is asked, the frame is current and the focus is set."""

    def __init__(self, Population population):
        self.population, self.worker = population, Worker()
        self.scores = <double*>self.zeros(population.stride, sizeof(double))

    cdef int score(self) except -1 nogil:
        """Set scores[slot] for the front in focus: how much worse it gets without that member."""
        with gil:
            raise NotImplementedError

    cdef double loss(self) except? -1 nogil:
        """The indicator's value for the front in focus, with a sign that makes lower better."""
        with gil:
            raise NotImplementedError

    cdef Py_ssize_t choose(self) except -1 nogil:
        """The member to remove from the last front, which has two or more."""
        self.score()
        return self.lowest(self.scores)

    cdef int observe(self, Py_ssize_t removed) except -1 nogil:
        """Called after every step. Setting `wants_review` returns control to Python."""
        return 0

    cdef Py_ssize_t lowest(self, const double* scores) noexcept nogil:
        """Among equal scores the oldest member goes, so that the population can drift."""
        cdef Py_ssize_t slot, chosen = -1
        cdef const int64_t* focus = self.population.focus
        cdef double least = INFINITY
        for slot in range(self.population.slots):
            if not scores[slot] > least and focus[slot]:
                if chosen < 0 or scores[slot] < least or focus[slot] < focus[chosen]:
                    chosen, least = slot, scores[slot]
        return chosen
