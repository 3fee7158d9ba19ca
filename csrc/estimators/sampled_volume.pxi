"""Hypervolume contributions from a fixed sample of rays, in O(m rays) time a step.

The volume is proportional to the mean m-th power of how far a ray from the reference point runs
inside the dominated region (Deng and Zhang, 2019). That makes it one more best-and-second table.
"""

cimport cython
cimport numpy as cnp
from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset

from .indicators cimport Cost, Table
from .population cimport Members, Population
from .support cimport data


cdef inline double cone(double cost, Py_ssize_t m) noexcept nogil:
    cdef double length = max(-cost, 0.0), volume = 1
    while m:
        volume *= length if m & 1 else 1
        length *= length
        m >>= 1
    return volume


@cython.final
cdef class SampledVolume(VolumeEstimator):
    """The table leaves out the newcomer, whose effect is laid over it."""

    cdef Memo first, later
    cdef Members rays
    cdef double* shares
    cdef double veterans_volume

    def __init__(self, Population population, double offset, cnp.ndarray directions):
        super().__init__(population, offset)
        cdef Py_ssize_t i, size = directions.shape[0], m = population.m
        cdef cnp.ndarray reciprocals = 1 / directions
        cdef int64_t* stamps = <int64_t*>self.take(size, sizeof(int64_t))
        for i in range(size):
            stamps[i] = 1
        self.rays = Members(
            <double*>memcpy(self.doubles(size * m), data(reciprocals), size * m * sizeof(double)),
            stamps, size, 0)
        self.first = Memo(Cost("product"), population.slots, size, m)
        self.later = Memo(Cost("product"), population.slots, size, m)
        self.shares = self.doubles(population.slots)

    cdef void tally(self, Memo memo) noexcept nogil:
        cdef Py_ssize_t row, m = self.population.m
        cdef double volume, total = 0
        memo.sync(self.frame.members(self.veterans), self.rays)
        memset(self.shares, 0, self.population.slots * sizeof(double))
        for row in range(memo.table.size):
            volume = cone(memo.table.best[row], m)
            self.shares[memo.table.owner[row]] += volume - cone(memo.table.second[row], m)
            total += volume
        self.veterans_volume = total

    cdef void assess(self, Memo memo) noexcept nogil:
        cdef Py_ssize_t row, m = self.population.m, newest = self.population.newest_slot
        cdef const double* costs = memo.costs
        cdef double best, volume
        self.reframe()
        if self.track_veterans(2 * self.frame.version + (memo is self.first)):
            self.tally(memo)
        cdef Table table = memo.table
        memcpy(self.scores, self.shares, self.population.slots * sizeof(double))
        self.scores[newest] = 0
        if not self.population.focus[newest]:
            return
        memo.costs_for(self.frame.rows + newest * m)
        for row in range(table.size):
            if costs[row] < table.second[row]:
                best, volume = cone(table.best[row], m), cone(costs[row], m)
                self.scores[table.owner[row]] -= min(best, volume) - cone(table.second[row], m)
                self.scores[newest] += max(volume - best, 0.0)

    cdef int score(self) except -1 nogil:
        if self.population.focus_rank == 0:
            self.assess(self.first)
        else:
            self.assess(self.later)
        return 0

    cdef double loss(self) except? -1 nogil:
        self.score()
        return -self.veterans_volume - self.scores[self.population.newest_slot]
