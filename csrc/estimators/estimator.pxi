"""The base of density estimators, which choose the member that a step removes."""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libc.string cimport memcmp


cdef class Estimator(Arena):
    """Bound to one population. When it is asked, the frame is current and the focus is set.

    A choice must not depend on what is cached, or a resumed run would go another way.
    """

    def __init__(self, Population population):
        self.population, self.worker = population, Worker()
        self.scores = <double*>self.zeros(population.stride, sizeof(double))
        self.veterans = <int64_t*>self.zeros(population.slots, sizeof(int64_t))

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

    cdef int preview(self) except -1 nogil:
        """Called in every step, once the newcomer has joined."""
        return 0

    cdef int observe(self, Py_ssize_t removed) except -1 nogil:
        """Called after every step. Setting `wants_review` returns control to Python."""
        return 0

    cdef Py_ssize_t lowest(self, const double* scores) noexcept nogil:
        """Among equal scores the oldest member goes, so that the population can drift."""
        cdef Py_ssize_t slot, chosen = -1
        cdef const int64_t* focus = self.population.focus
        cdef double least = INFINITY
        cdef Py_ssize_t slots = self.population.slots
        for slot in range(slots):
            if not scores[slot] > least and focus[slot]:
                if chosen < 0 or scores[slot] < least or focus[slot] < focus[chosen]:
                    chosen, least = slot, scores[slot]
        return chosen

    cdef bint track_veterans(self, int64_t version) noexcept nogil:
        """Note the front in focus less the newcomer, and say whether it or its frame has changed.

        Most newcomers are removed at once, so what is known of the others mostly stays valid.
        """
        cdef Py_ssize_t slot, newest = self.population.newest_slot
        cdef const int64_t* focus = self.population.focus
        cdef int64_t* veterans = self.veterans
        cdef int64_t stamp, differences = version ^ self.veterans_version
        for slot in range(self.population.slots):
            stamp = focus[slot] if slot != newest else 0
            differences |= stamp ^ veterans[slot]
            veterans[slot] = stamp
        self.veterans_version = version
        return differences != 0

    cdef Moment moment(self, int64_t version) noexcept nogil:
        return Moment(self.population.births, self.population.count, self.population.focus_rank,
                      version)

    cdef bint has_scored(self, int64_t version) noexcept nogil:
        """Whether the front in focus and its frame are those that were noted in `scored`."""
        cdef Moment now = self.moment(version)
        return memcmp(&now, &self.scored, sizeof(Moment)) == 0

    def state(self):
        """What a checkpoint must keep, as arrays. Caches are rebuilt, so they are left out."""
        return {}

    def restore(self, state):
        pass
