"""A population with its estimator: it takes each point that is offered, and drops its worst."""

cimport cython
cimport numpy as cnp
from libc.float cimport DBL_MAX
from libc.math cimport INFINITY, sqrt
from libc.string cimport memcpy

from .estimators cimport Estimator
from .population cimport Population, penalty_gap
from .support cimport Stream, data

cdef double TIE = -1


@cython.final
cdef class Pool:
    cdef readonly Population population
    cdef public Estimator estimator
    cdef Py_ssize_t n

    def __cinit__(self, Population population):
        self.population, self.n = population, population.n_var // 2

    cdef Parents parents(self) noexcept nogil:
        return Parents(self.population.x, self.population.count, self.n, self.population.vacant)

    cdef Py_ssize_t winner(self, Stream* stream, Py_ssize_t entrants) noexcept nogil:
        """The least violating, and then the best ranked, of some random members."""
        cdef Py_ssize_t _, rival, slot = any_slot(self.parents(), stream)
        cdef const double* violation = self.population.violation
        cdef const int* ranks = self.population.ranks
        for _ in range(entrants - 1):
            rival = any_slot(self.parents(), stream)
            if violation[rival] < violation[slot] or 0 <= ranks[rival] < ranks[slot]:
                slot = rival
        return slot

    cdef Py_ssize_t twin(self, const double* f) noexcept nogil:
        """The feasible member with just these objectives; -1 if there is none."""
        cdef Py_ssize_t k, slot, m = self.population.m
        cdef const double* first = self.population.transposed
        for slot in range(self.population.slots):
            if first[slot] == f[0] and self.population.ranks[slot] >= 0:
                for k in range(1, m):
                    if self.population.f[slot * m + k] != f[k]:
                        break
                else:
                    return slot
        return -1

    cdef double lead(self, Py_ssize_t slot) noexcept nogil:
        """How far the other members fall short of this one: IGD+'s distance, in ranges."""
        cdef Py_ssize_t k, other, m = self.population.m
        cdef const double* f = self.population.frame.rows
        cdef double total, short, least = 1
        for other in range(self.population.slots):
            if self.population.ranks[other] >= 0 and other != slot:
                total = 0
                for k in range(m):
                    short = max(f[other * m + k] - f[slot * m + k], 0.0)
                    total += short * short
                least = min(least, total)
        return sqrt(least)

    cdef Py_ssize_t worst(self) except -1 nogil:
        cdef Py_ssize_t slot = 0
        cdef int last = self.population.n_fronts - 1
        if self.population.n_infeasible:
            return self.population.most_violating()
        if self.population.front_sizes[last] > 1:
            self.population.normalize(self.population.frame)
            self.population.focus_on(last)
            return self.estimator.choose()
        while self.population.ranks[slot] != last:
            slot += 1
        return slot

    cdef double offer(self, const double* row, const double* f, bint rated) except? -2 nogil:
        """Returns the newcomer's gain, if it is to be rated.

        It takes the place of a twin, and returns TIE: a plateau must not fill the pool.
        """
        cdef Py_ssize_t slot, leaving = -1, m = self.population.m, width = row_size(self.n)
        cdef double gain = 0, violation = row[width - 1]
        if self.population.count > self.population.size:  # an interruption cut the last one short
            self.population.remove(self.worst())
        slot = self.twin(f) if violation == 0 else -1
        if slot >= 0:
            memcpy(self.population.x + slot * width, row, width * sizeof(double))
            return TIE
        slot = self.population.vacant
        memcpy(self.population.x + slot * width, row, width * sizeof(double))
        memcpy(self.population.f + slot * m, f, m * sizeof(double))
        self.population.violation[slot] = violation if violation < DBL_MAX else INFINITY
        self.population.add()
        if self.population.count > self.population.size:
            leaving = self.worst()
        if rated and leaving != slot:
            gain = self.gain(slot, leaving)
        if leaving >= 0:
            self.population.remove(leaving)
        return gain

    cdef double gain(self, Py_ssize_t slot, Py_ssize_t leaving) noexcept nogil:
        """Its lead, less that of whom it replaces. With nothing feasible, its cut in violation."""
        cdef Py_ssize_t other
        cdef double gain, least = INFINITY, violation = self.population.violation[slot]
        if self.population.n_infeasible == self.population.count:
            for other in range(self.population.slots):
                if self.population.stamps[other] and other != slot:
                    least = min(least, self.population.violation[other])
            return 1 - violation / least if violation < least else 0
        if self.population.ranks[slot] != 0:
            return 0
        self.population.normalize(self.population.frame)
        gain = self.lead(slot)
        if leaving >= 0 and self.population.ranks[leaving] == 0:
            gain = max(gain - self.lead(leaving), gain / 20)
        return gain

    cdef bint is_penalty(self, const double* f) noexcept nogil:
        cdef Py_ssize_t k
        cdef double high
        self.population.find_bounds()
        for k in range(self.population.m):
            high = self.population.high[k]
            if high > -INFINITY and f[k] - high > penalty_gap(high - self.population.low[k]):
                return True
        return False

    def fill(self, cnp.ndarray rows, cnp.ndarray objectives, Pool judge):
        """Offer each row, but for those that are penalties among the judge's members."""
        cdef Py_ssize_t i
        cdef const double* f
        for i in range(rows.shape[0]):
            f = data(objectives) + i * self.population.m
            if not judge.is_penalty(f) or data(rows)[(i + 1) * row_size(self.n) - 1] > 0:
                self.offer(data(rows) + i * self.population.n_var, f, False)
