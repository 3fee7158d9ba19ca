"""The density estimator of SMS-EMOA (Beume, Naujoks and Emmerich, 2007), kept incrementally."""

cimport cython
cimport numpy as cnp
from libc.string cimport memcpy

from .population cimport Members, Population
from .support cimport view
from .hypervolume import hypervolume

import numpy as np


@cython.final
cdef class ExactVolume(VolumeEstimator):
    """A ledger has every contribution, and a shortlist finds the least.

    The first front has its own, so that a passing second front does not spoil them, and a ledger
    for each of the frame's two boxes.
    """

    cdef Ledger first, spare, later
    cdef Shortlist first_list, later_list
    cdef double* packed
    cdef double veterans_volume
    cdef object origin

    def __init__(self, Population population, double offset):
        super().__init__(population, offset)
        self.first = Ledger(self.worker, population.slots, population.m)
        self.spare = Ledger(self.worker, population.slots, population.m)
        self.later = Ledger(self.worker, population.slots, population.m)
        self.first_list = Shortlist(self.worker, population.slots, population.m)
        self.later_list = Shortlist(self.worker, population.slots, population.m)
        self.packed = self.doubles(population.slots * population.m)
        self.origin = np.zeros(population.m)

    cdef int score(self) except -1 nogil:
        self.reframe()
        cdef Members front = self.frame.members(self.population.focus)
        if self.population.focus_rank > 0:
            self.later.score(front, self.population.newest_slot, self.scores)
        elif self.frame.side:
            self.first.score(front, self.population.newest_slot, self.scores)
        else:
            self.spare.score(front, self.population.newest_slot, self.scores)
        self.scored = self.moment(front.version)
        return 0

    cdef Py_ssize_t choose(self) except -1 nogil:
        cdef Py_ssize_t newest = self.population.newest_slot
        self.reframe()
        self.scored = self.moment(-1)
        if self.population.focus_rank == 0:
            self.first_list.score(self.frame, self.population.focus, newest, self.scores)
        else:
            self.later_list.score(self.frame, self.population.focus, newest, self.scores)
        return self.lowest(self.scores)

    cdef double loss(self) except? -1 nogil:
        cdef Py_ssize_t slot, count = 0, m = self.population.m, newest = self.population.newest_slot
        self.reframe()
        if not self.has_scored(self.frame.version):
            self.score()
        cdef Members front = self.frame.members(self.population.focus)
        if self.track_veterans(front.version):
            for slot in range(front.slots):
                if self.veterans[slot]:
                    memcpy(self.packed + count * m, front.rows + slot * m, m * sizeof(double))
                    count += 1
            self.veterans_version = -1
            with gil:
                self.veterans_volume = hypervolume(view(self.packed, count, m), self.origin, 1)
            self.veterans_version = front.version
        return -self.veterans_volume - (self.scores[newest] if front.stamps[newest] else 0)
