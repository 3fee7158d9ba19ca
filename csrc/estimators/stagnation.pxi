"""CRI-EMOA's switch between convergence and diversity (thesis, Algorithm 12)."""

cimport cython
cimport numpy as cnp
from libc.math cimport sqrt

from .population cimport Population, in_range, penalty_gap
from .support cimport data

import numpy as np


@cython.final
cdef class Stagnation(Estimator):
    """`diversity` chooses while there is one front and the last `window` samples are flat."""

    cdef Estimator convergence, diversity
    cdef cnp.ndarray samples, worst
    cdef double* sample_at
    cdef double* worst_at
    cdef Py_ssize_t window, taken
    cdef double max_variation, max_slope
    cdef readonly Py_ssize_t convergence_removals, diversity_removals

    def __init__(self, Population population, Estimator convergence, Estimator diversity,
                 Py_ssize_t window, double max_variation, double max_slope):
        super().__init__(population)
        self.convergence, self.diversity, self.window = convergence, diversity, window
        self.max_variation, self.max_slope = max_variation, max_slope
        # Each sample is stored twice, so that the last window is always one run of memory.
        self.samples, self.worst = np.zeros(2 * window), np.full(population.m, -np.inf)
        self.sample_at, self.worst_at = data(self.samples), data(self.worst)

    cdef int preview(self) except -1 nogil:
        """The sample is the sum of the first front's distances from its worst values so far.

        It is on raw objectives: on normalized ones, a population that drifts away looks still.
        A penalty counts as the worst ordinary value.
        """
        cdef Py_ssize_t slot, k, m = self.population.m, at = self.taken % self.window
        cdef const double* rows = self.population.f
        cdef double* worst = self.worst_at
        cdef const double* low = self.population.low
        cdef const double* high = self.population.high
        cdef double squared, total = 0
        if self.population.n_fronts == 0:
            return 0
        self.population.find_bounds()
        for k in range(m):
            if worst[k] - high[k] > penalty_gap(high[k] - low[k]):
                worst[k] = high[k]
        # Only the newcomer can have joined the first front, once the first sample is taken.
        for slot in range(self.population.slots):
            if self.population.first_front[slot] and (slot == self.population.newest_slot
                                                      or self.taken == 0):
                for k in range(m):
                    worst[k] = max(worst[k], min(rows[slot * m + k], high[k]))
        for slot in range(self.population.slots):
            if self.population.first_front[slot]:
                squared = 0
                for k in range(m):
                    squared += max(worst[k] - in_range(rows[slot * m + k]), 0.0) ** 2
                total += sqrt(squared)
        self.sample_at[at] = self.sample_at[at + self.window] = total
        self.taken += 1
        return 0

    cdef bint is_flat(self) noexcept nogil:
        cdef Py_ssize_t i, n = self.window
        cdef const double* samples = self.sample_at + self.taken % n
        cdef double change, total = 0, squares = 0, moment = 0, middle = 0.5 * (n - 1)
        for i in range(n):
            change = samples[i] - samples[0]
            total += change
            squares += change * change
            moment += change * (i - middle)
        cdef double deviation = sqrt(max(squares - total * total / n, 0.0) / n)
        return (deviation <= self.max_variation * (samples[0] + total / n)
                and abs(12 * moment / (n * (<double>n * n - 1))) <= self.max_slope)

    cdef Py_ssize_t choose(self) except -1 nogil:
        if self.population.n_fronts == 1 and self.taken >= self.window and self.is_flat():
            self.diversity_removals += 1
            return self.diversity.choose()
        self.convergence_removals += 1
        return self.convergence.choose()

    def state(self):
        return {"samples": self.samples.copy(), "worst": self.worst.copy(), "taken": self.taken,
                "convergence": self.convergence_removals, "diversity": self.diversity_removals}

    def restore(self, state):
        self.samples[:], self.worst[:] = state["samples"], state["worst"]
        self.taken = max(state["taken"], 0)
        self.convergence_removals = state["convergence"]
        self.diversity_removals = state["diversity"]
