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
    """The first front has a ledger of its own, so that a passing second front does not spoil it."""

    cdef Ledger first, later
    cdef double* packed
    cdef double veterans_volume
    cdef object origin

    def __init__(self, Population population, double offset):
        super().__init__(population, offset)
        self.first = Ledger(self.worker, population.slots, population.m)
        self.later = Ledger(self.worker, population.slots, population.m)
        self.packed = self.doubles(population.slots * population.m)
        self.origin = np.zeros(population.m)

    cdef int copy_bounds(self, Ledger ledger, bint eager) except -1 nogil:
        cdef Py_ssize_t slot
        ledger.sync(self.frame.members(self.population.focus), eager)
        for slot in range(self.population.slots):
            self.scores[slot] = ledger.accounts[slot].bound
        return 0

    cdef int assess(self, bint eager) except -1 nogil:
        self.reframe()
        if self.population.focus_rank == 0:
            return self.copy_bounds(self.first, eager)
        return self.copy_bounds(self.later, eager)

    cdef int score(self) except -1 nogil:
        return self.assess(True)

    cdef Py_ssize_t choose(self) except -1 nogil:
        self.assess(False)
        return self.lowest(self.scores)

    cdef double loss(self) except? -1 nogil:
        cdef Py_ssize_t slot, count = 0, m = self.population.m, newest = self.population.newest_slot
        self.assess(True)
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
