"""Simulated binary crossover and polynomial mutation, in Deb's bounded forms or clipped.

It owns a run's random stream.
"""

cimport cython
cimport numpy as cnp
from libc.math cimport fabs, pow
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from .support cimport below, data, new_matrix, new_vector, next_word, seed_stream, uniform

import numpy as np


@cython.final
cdef class Variation(Arena):
    def __init__(self, cnp.ndarray lower, cnp.ndarray upper, uint64_t seed, sbx_prob, sbx_eta,
                 pm_prob, pm_eta, bint clipped=False, Py_ssize_t suitors=1):
        self.clipped, self.suitors = clipped, suitors
        self.n_var = lower.shape[0]
        self.lower, self.upper = self.doubles(self.n_var), self.doubles(self.n_var)
        memcpy(self.lower, data(lower), self.n_var * sizeof(double))
        memcpy(self.upper, data(upper), self.n_var * sizeof(double))
        self.sbx_prob, self.sbx_eta, self.pm_prob, self.pm_eta = sbx_prob, sbx_eta, pm_prob, pm_eta
        seed_stream(&self.stream, seed)

    cdef void scatter(self, double* child) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(self.n_var):
            child[i] = min(self.lower[i] + uniform(&self.stream) * (self.upper[i] - self.lower[i]),
                           self.upper[i])

    cdef (Py_ssize_t, Py_ssize_t) pick_pair(self, Py_ssize_t n) noexcept nogil:
        """Two numbers below n, different unless n is 1."""
        cdef Py_ssize_t first = below(&self.stream, n)
        return first, (first + 1 + below(&self.stream, n - 1)) % n

    cdef double cross(self, Py_ssize_t i, double first, double second, bint upward) noexcept nogil:
        cdef double low = min(first, second), high = max(first, second), gap = high - low
        cdef double room = self.upper[i] - high if upward else low - self.lower[i]
        cdef double draw = uniform(&self.stream), reach = 1 + 2 * room / gap
        # Far from the bound the correction is below rounding, and a power can be saved.
        cdef bint free = self.clipped or (reach > 6 and self.sbx_eta >= 20)
        draw *= 2 if free else 2 - pow(reach, -(self.sbx_eta + 1))
        cdef double spread = pow(draw if draw <= 1 else 1 / (2 - draw), 1 / (self.sbx_eta + 1))
        return low + 0.5 * gap * (1 + spread if upward else 1 - spread)

    cdef double mutate(self, Py_ssize_t i, double value) noexcept nogil:
        cdef double span = self.upper[i] - self.lower[i], draw = 2 * uniform(&self.stream)
        cdef double direction = 1 if draw > 1 else -1
        cdef double behind = value - self.lower[i] if draw > 1 else self.upper[i] - value
        if span == 0:
            return value
        draw = min(draw, 2 - draw)
        if not self.clipped:
            draw += (1 - draw) * pow(behind / span, self.pm_eta + 1)
        return value + direction * span * (1 - pow(draw, 1 / (self.pm_eta + 1)))

    cdef void breed(self, const double* first, const double* second, double* child) noexcept nogil:
        cdef bint crossing = uniform(&self.stream) < self.sbx_prob
        cdef uint64_t coins = 0
        cdef Py_ssize_t i
        cdef double value
        for i in range(self.n_var):
            if i % 32 == 0 and crossing:
                coins = next_word(&self.stream)
            value = first[i]
            if coins & 1 and fabs(value - second[i]) > 1e-14 * (self.upper[i] - self.lower[i]):
                value = self.cross(i, value, second[i], (coins & 2) != 0)
                value = min(max(value, self.lower[i]), self.upper[i])
            coins >>= 2
            if uniform(&self.stream) < self.pm_prob:
                value = min(max(self.mutate(i, value), self.lower[i]), self.upper[i])
            child[i] = value

    def offspring(self, cnp.ndarray parents, Py_ssize_t count, bint tournament=False):
        """Children of random pairs of parents; uniform points if there is no parent.

        With `tournament`, the parents are sorted best first, and each is the better of two.
        """
        cdef cnp.ndarray children = new_matrix(count, self.n_var)
        cdef Py_ssize_t i, first, second, rival, n = self.n_var
        for i in range(count):
            if parents.shape[0] == 0:
                self.scatter(data(children) + i * n)
                continue
            first, second = self.pick_pair(parents.shape[0])
            if tournament:
                first = min(first, second)
                second, rival = self.pick_pair(parents.shape[0])
                second = min(second, rival)
            self.breed(data(parents) + first * n, data(parents) + second * n,
                       data(children) + i * n)
        return children

    def random(self):
        return uniform(&self.stream)

    def permutation(self, Py_ssize_t n):
        cdef cnp.ndarray result = new_vector(n, cnp.NPY_INTP)
        cdef cnp.npy_intp* order = <cnp.npy_intp*>cnp.PyArray_DATA(result)
        cdef Py_ssize_t i, j
        for i in range(n):
            j = below(&self.stream, i + 1)
            order[i] = order[j]
            order[j] = i
        return result

    def state(self):
        return {"stream": np.array(self.stream.words, dtype=np.uint64)}

    def restore(self, state):
        self.stream.words = state["stream"].tolist()
