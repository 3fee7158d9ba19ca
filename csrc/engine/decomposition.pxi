"""MOEA/D's loop (Zhang and Li, 2007): a child replaces every neighbour that it beats."""

cimport cython
cimport numpy as cnp
from libc.math cimport INFINITY, sqrt
from libc.string cimport memcpy

from .population cimport in_range, ordinary_top, penalty_gap
from .problems cimport Evaluator, work_size
from .support cimport Arena, data, new_matrix

import numpy as np


@cython.final
cdef class Decomposition(Arena):
    """Scalarizes by PBI along unit weights, or by Tchebycheff if theta is negative."""

    cdef readonly cnp.ndarray X, F, violations, ideal, held
    cdef public Py_ssize_t n_evals
    cdef Variation variation
    cdef cnp.ndarray weights, neighbours
    cdef Py_ssize_t size, n_var, m, n_neighbours
    cdef double theta
    cdef bint normalize, holds, worst_known
    cdef double* worst
    cdef double* spans
    cdef double* scale
    cdef double* reach
    cdef double* column

    def __init__(self, Variation variation, cnp.ndarray weights, cnp.ndarray neighbours,
                 double theta, bint normalize, bint holds):
        self.holds, self.held = holds, np.zeros(weights.shape[1])
        self.spans, self.worst = self.doubles(weights.shape[1]), self.doubles(weights.shape[1])
        self.variation, self.weights, self.neighbours = variation, weights, neighbours
        self.size, self.m, self.n_var = weights.shape[0], weights.shape[1], variation.n_var
        self.n_neighbours, self.theta, self.normalize = neighbours.shape[1], theta, normalize
        self.X, self.F = np.zeros((self.size, self.n_var)), np.zeros((self.size, self.m))
        self.violations, self.ideal = np.full(self.size, np.inf), np.full(self.m, np.inf)
        self.scale, self.reach = self.doubles(self.m), self.doubles(self.m)
        self.column = self.doubles(self.size)

    cdef inline const cnp.npy_intp* neighbours_of(self, Py_ssize_t problem) noexcept nogil:
        return <cnp.npy_intp*>cnp.PyArray_DATA(self.neighbours) + problem * self.n_neighbours

    cdef void make_child(self, Py_ssize_t problem, double* child) noexcept nogil:
        cdef Py_ssize_t first, second
        if self.n_evals < self.size:
            self.variation.scatter(child)
            return
        first, second = self.variation.pick_pair(self.n_neighbours)
        self.variation.breed(data(self.X) + self.neighbours_of(problem)[first] * self.n_var,
                             data(self.X) + self.neighbours_of(problem)[second] * self.n_var, child)

    cdef void find_worst(self) noexcept nogil:
        cdef Py_ssize_t i, k
        cdef const double* members = data(self.F)
        cdef const double* violations = data(self.violations)
        cdef double worst
        for k in range(self.m):
            worst = -INFINITY
            for i in range(self.size):
                if members[i * self.m + k] > worst and violations[i] == 0:
                    worst = members[i * self.m + k]
            self.worst[k] = worst
        self.worst_known = True

    cdef void follow(self, const double* f) noexcept nogil:
        """Move the ideal point, and scale by the feasible members' worst ordinary values."""
        cdef Py_ssize_t i, k, count
        cdef double* ideal = data(self.ideal)
        cdef const double* members = data(self.F)
        cdef const double* violations = data(self.violations)
        cdef double worst, span
        if not self.worst_known:
            self.find_worst()
        for k in range(self.m):
            ideal[k], worst = min(ideal[k], in_range(f[k])), self.worst[k]
            if worst - ideal[k] > penalty_gap(0):
                count = 0
                for i in range(self.size):
                    self.column[count] = in_range(members[i * self.m + k])
                    count += violations[i] == 0
                worst = ordinary_top(self.column, count, ideal[k], in_range(worst))
            self.spans[k] = worst - ideal[k]
        if self.holds and self.n_evals and self.n_evals % self.size == 0:
            hold(data(self.held), self.spans, self.m, self.has_retreated())
        for k in range(self.m):
            span = max(self.spans[k], data(self.held)[k])
            self.scale[k] = 1 / span if self.normalize and span > 1e-150 else 1
            self.reach[k] = penalty_gap(span)

    cdef bint has_retreated(self) noexcept nogil:
        """Whether all members are well short of the best value that some objective has had."""
        cdef Py_ssize_t i, k
        cdef double least
        for k in range(self.m):
            least = INFINITY
            for i in range(self.size):
                if data(self.violations)[i] == 0:
                    least = min(least, in_range(data(self.F)[i * self.m + k]))
            if least - data(self.ideal)[k] > 0.1 * max(data(self.held)[k], self.spans[k]):
                return True
        return False

    cdef inline double scaled(self, const double* f, Py_ssize_t k) noexcept nogil:
        return min(in_range(f[k]) - data(self.ideal)[k], self.reach[k]) * self.scale[k]

    cdef inline double scalarized(self, const double* f, Py_ssize_t problem) noexcept nogil:
        cdef Py_ssize_t k
        cdef const double* weight = data(self.weights) + problem * self.m
        cdef double term, along = 0, across = 0
        for k in range(self.m):
            term = self.scaled(f, k) * weight[k]
            along = max(along, term) if self.theta < 0 else along + term
        if self.theta < 0:
            return along
        for k in range(self.m):
            across += (self.scaled(f, k) - along * weight[k]) ** 2
        return along + self.theta * sqrt(across)

    cdef void put(self, Py_ssize_t at, const double* x, const double* f,
                  double violation) noexcept nogil:
        cdef Py_ssize_t k
        for k in range(self.m):
            self.worst_known &= max(f[k], data(self.F)[at * self.m + k]) < self.worst[k]
        memcpy(data(self.X) + at * self.n_var, x, self.n_var * sizeof(double))
        memcpy(data(self.F) + at * self.m, f, self.m * sizeof(double))
        data(self.violations)[at] = violation

    cdef void step(self, Py_ssize_t problem, const double* x, const double* f,
                   double violation) noexcept nogil:
        cdef Py_ssize_t j, other
        cdef double held
        if violation == 0:
            self.follow(f)
        self.n_evals += 1
        if self.n_evals <= self.size:
            self.put(self.n_evals - 1, x, f, violation)
            return
        for j in range(self.n_neighbours):
            other = self.neighbours_of(problem)[j]
            held = data(self.violations)[other]
            if violation < held or (violation == 0 and self.scalarized(f, other)
                                    <= self.scalarized(data(self.F) + other * self.m, other)):
                self.put(other, x, f, violation)

    def propose(self, problems):
        cdef cnp.ndarray children = new_matrix(len(problems), self.n_var)
        cdef Py_ssize_t i
        for i in range(len(problems)):
            self.make_child(problems[i] % self.size, data(children) + i * self.n_var)
        return children

    def accept(self, problems, cnp.ndarray variables, cnp.ndarray objectives,
               cnp.ndarray violations):
        cdef Py_ssize_t i
        self.worst_known = False  # a checkpoint may have been written into F
        for i in range(len(problems)):
            self.step(problems[i] % self.size, data(variables) + i * self.n_var,
                      data(objectives) + i * self.m, data(violations)[i])

    def evolve(self, Evaluator evaluator, Py_ssize_t steps):
        cdef Arena arena = Arena()
        cdef double* work = arena.doubles(work_size(evaluator))
        cdef double* x = arena.doubles(self.n_var)
        cdef double* f = arena.doubles(self.m)
        cdef Py_ssize_t _
        self.worst_known = False
        with nogil:
            for _ in range(steps):
                self.make_child(self.n_evals % self.size, x)
                evaluator.evaluate(x, f, work)
                self.step(self.n_evals % self.size, x, f, 0)
