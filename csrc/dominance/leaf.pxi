"""The work on one leaf of the tree: its points meet the earlier sieves, and then make their own."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

from .support cimport Entry, Sorter, Worker
from .vector cimport (
    SIEVE_LEVELS,
    SIEVE_SIZE,
    SIEVE_WORDS,
    TILE,
    Axis,
    Queries,
    Sieve,
    kernels,
    round_up,
)


@cython.final
cdef class Leaf(Worker):
    cdef const double* rows
    cdef int* ranks
    cdef Py_ssize_t m
    cdef int limit
    cdef Queries queries
    cdef double* high
    cdef double least_rank
    cdef Sorter sorter

    cdef int prepare(self, const double* rows, Py_ssize_t n, Py_ssize_t m, int limit,
                     int* ranks) except -1:
        n = min(n, SIEVE_SIZE)
        self.rows, self.m, self.limit, self.ranks = rows, m, limit, ranks
        self.queries.stride = round_up(n, TILE) + 8  # or all columns would share cache sets
        self.queries.columns = self.doubles((m + 1) * self.queries.stride + 2 * m)
        self.queries.ranks = self.queries.columns + m * self.queries.stride
        self.queries.low = self.queries.ranks + self.queries.stride
        self.high, self.queries.scratch = self.queries.low + m, self.ints(2 * m)
        self.sorter = Sorter.__new__(Sorter, max(n, CUT_SAMPLE))
        return 0

    cdef void load(self, const int* points, Py_ssize_t n) noexcept nogil:
        cdef Py_ssize_t i, k, m = self.m, stride = self.queries.stride
        cdef double* columns = self.queries.columns
        cdef const double* row
        self.queries.n = n
        for i in range(round_up(n, TILE)):
            row = self.rows + points[min(i, n - 1)] * m
            for k in range(m):
                columns[k * stride + i] = row[k]
        for k in range(m):
            kernels().extremes(columns + k * stride, round_up(n, TILE), self.queries.low + k,
                               self.high + k)

    cdef int meet_earlier(self, const Cell* root, int since, const int* points,
                          Py_ssize_t n) except -1 nogil:
        """Raise the ranks of the points by the sieves of the leaves from place `since` on."""
        cdef Py_ssize_t i
        self.load(points, n)
        for i in range(round_up(n, TILE)):
            self.queries.ranks[i] = self.ranks[points[i]] if i < n else INFINITY
        self.least_rank = 0
        self.meet(root, since)
        for i in range(n):
            self.ranks[points[i]] = <int>self.queries.ranks[i]
        return 0

    cdef int meet(self, const Cell* cell, int since) except -1 nogil:
        """The nearest come first, which leaves the farther ones little to do."""
        cdef Py_ssize_t k
        cdef double greatest
        if cell.top < self.least_rank or cell.end <= since:
            return 0
        for k in range(self.m):
            if cell.corner[k] > self.high[k]:
                return 0
        if cell.sieve == NULL:
            self.meet(cell.upper, since)
            return self.meet(cell.lower, since)
        if kernels().dominance.raise_ranks(cell.sieve, &self.queries):
            kernels().extremes(self.queries.ranks, round_up(self.queries.n, TILE),
                               &self.least_rank, &greatest)
        return self.spend(4 * self.queries.n * self.m)

    cdef int fill_axis(self, Axis* axis, Py_ssize_t k) except -1 nogil:
        """Levels are evenly spaced if that spreads the values, and otherwise are quantiles."""
        cdef Py_ssize_t level, n = self.queries.n
        cdef const double* values = self.queries.columns + k * self.queries.stride
        cdef Entry* order
        axis.low, axis.high = self.queries.low[k], self.high[k]
        axis.scale = 1 if axis.high - axis.low == 0 else SIEVE_LEVELS / (axis.high - axis.low)
        if 0 < axis.scale < INFINITY and not kernels().dominance.fill_axis(axis, values, n):
            return 0
        order = self.sorter.by_column(values, n, 1)
        axis.scale, axis.edges = 0, self.doubles(SIEVE_LEVELS)
        for level in range(SIEVE_LEVELS):
            axis.edges[level] = order[level * n // SIEVE_LEVELS].key
        kernels().dominance.fill_axis(axis, values, n)
        return 0

    cdef bint is_curve(self) noexcept nogil:
        """Whether some objective falls all along the order, so that no point dominates another."""
        cdef Py_ssize_t i, k, n = self.queries.n
        cdef const double* values
        for k in range(1, self.m):
            values, i = self.queries.columns + k * self.queries.stride, 1
            while i < n and values[i] < values[i - 1]:
                i += 1
            if i == n:
                return True
        return False

    cdef Sieve* make_sieve(self, int* members, Py_ssize_t n, bint is_last) except NULL nogil:
        """Rank distinct points, in lexicographic order, among themselves."""
        cdef Py_ssize_t i, k, m = self.m, set_size = SIEVE_WORDS * sizeof(uint64_t)
        cdef Sieve* sieve = <Sieve*>self.take(1, sizeof(Sieve))
        cdef char* sets = <char*>self.take(m * SIEVE_LEVELS, set_size)
        sieve[0] = Sieve(self.rows, members, self.ints(n), n, m, <Axis*>self.take(m, sizeof(Axis)),
                         self.doubles(m), NULL, self.limit, 0, -1)
        for i in range(n):
            sieve.ranks[i] = self.ranks[members[i]]
            sieve.base = min(sieve.base, sieve.ranks[i])
        sieve.ranked = <uint64_t*>self.zeros(min(self.limit - sieve.base, SIEVE_LEVELS), set_size)
        self.load(members, n)
        cdef bint curve = self.is_curve()
        if curve and is_last:
            return sieve
        for k in range(is_last, m):
            sieve.corner[k] = self.queries.low[k]
            sieve.axes[k].sets = <uint64_t*>(sets + k * SIEVE_LEVELS * set_size)
            self.fill_axis(sieve.axes + k, k)
        kernels().dominance.rank_members(sieve, NULL if curve else self.queries.columns,
                                         self.queries.stride, self.limit)
        for i in range(n):
            self.ranks[members[i]] = sieve.ranks[i]
        self.spend(10 * n * m)
        return sieve
