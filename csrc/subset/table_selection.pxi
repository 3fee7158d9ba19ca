"""Subset selection by removing the least contributor to a best-cost indicator, again and again.

A contribution only grows as other points go, so an old one is a lower bound, and only the least
is brought up to date (Minoux's lazy greedy method, 1978). O(m n size) time, typically.
"""

cimport cython
cimport numpy as cnp
from libc.math cimport INFINITY

from .indicators cimport (
    BEST_AND_SECOND,
    Cost,
    Nearest,
    Range,
    Table,
    nearest_in_range,
    range_of,
    summarize,
)
from .support cimport Worker, data, new_vector
from .vector cimport LENGTH, LENGTH_PLUS, SQUARED, TILE, CostRule, kernels, round_up

from numpy import ldexp


@cython.final
cdef class Survivors(Worker):
    """The points that are left, as columns, and the references that each of them serves best."""

    cdef Cost cost
    cdef CostRule rule
    cdef Table table
    cdef const double* references
    cdef Py_ssize_t m, stride, slots, left
    cdef double* transposed
    cdef double* floors  # -inf for a slot in use, and inf otherwise
    cdef double* costs
    cdef int* point_at
    cdef int* slot_of  # -1 once it is removed
    cdef int* first_row  # of each point's list of references, which ends in -1
    cdef int* next_row
    cdef int* runner_up  # whose cost is the row's second; -1 if not known

    cdef int start(self, const double* points, Py_ssize_t n) except -1:
        cdef Py_ssize_t i
        self.stride, self.slots, self.left = round_up(n, TILE), n, n
        self.transposed = self.columns(points, n, self.m)
        self.cost.warp(self.transposed, self.stride * self.m, self.transposed)
        self.floors, self.costs = self.doubles(self.stride), self.doubles(self.stride)
        self.point_at, self.slot_of, self.first_row = self.ints(n), self.ints(n), self.ints(n)
        self.next_row, self.runner_up = self.ints(self.table.size), self.ints(self.table.size)
        for i in range(self.stride):
            self.floors[i] = -INFINITY if i < n else INFINITY
        for i in range(n):
            self.point_at[i], self.slot_of[i], self.first_row[i] = <int>i, <int>i, -1
        for i in range(self.table.size):
            self.hand_over(<int>i, self.table.owner[i])
        return 0

    cdef inline void hand_over(self, int row, int point) noexcept nogil:
        self.next_row[row], self.runner_up[row] = self.first_row[point], -1
        self.first_row[point] = row

    cdef Candidate candidate(self, int point, double level) noexcept nogil:
        """`level` is the largest best cost, or inf for an indicator that takes their mean."""
        cdef Candidate found = Candidate(level, 0, point)
        cdef int row = self.first_row[point]
        while row >= 0:
            if self.table.second[row] > self.table.best[row]:
                found.loss += (self.table.second[row] - self.table.best[row]) / self.table.size
                found.level = max(found.level, self.table.second[row])
            row = self.next_row[row]
        return found

    cdef int find_runners_up(self, int point) except -1 nogil:
        cdef Py_ssize_t slot
        cdef int row = self.first_row[point]
        cdef double[2] found
        self.floors[self.slot_of[point]] = INFINITY
        while row >= 0:
            if self.runner_up[row] < 0 or self.slot_of[self.runner_up[row]] < 0:
                kernels().distance.costs(&self.rule, self.references + row * self.m, False,
                                         self.transposed, self.stride, self.slots, self.m,
                                         self.costs)
                slot = kernels().least_two(self.costs, self.floors, self.slots, found)
                while self.floors[slot] > 0:  # every cost is infinite, so any point will do
                    slot += 1
                if self.rule.kind < LENGTH:
                    self.cost.finish(found, 1)
                self.table.second[row], self.runner_up[row] = found[0], self.point_at[slot]
                self.spend(self.slots * (self.m + 10))
            self.spend(10)
            row = self.next_row[row]
        self.floors[self.slot_of[point]] = -INFINITY
        return 0

    cdef void remove(self, int point) noexcept nogil:
        """Its runners-up must be known."""
        cdef int following, row = self.first_row[point]
        while row >= 0:
            following, self.table.best[row] = self.next_row[row], self.table.second[row]
            self.hand_over(row, self.runner_up[row])
            row = following
        self.floors[self.slot_of[point]] = INFINITY
        self.slot_of[point] = -1
        self.left -= 1
        if self.slots - self.left > self.slots // 8 + TILE:
            self.close_gaps()

    cdef void close_gaps(self) noexcept nogil:
        """The order stays, so that a tie goes to the point that will be removed last."""
        cdef Py_ssize_t slot, k, count = 0
        for slot in range(self.slots):
            if self.floors[slot] < 0:
                for k in range(self.m):
                    self.transposed[k * self.stride + count] = (
                        self.transposed[k * self.stride + slot])
                self.point_at[count] = self.point_at[slot]
                self.slot_of[self.point_at[count]] = <int>count
                count += 1
        for slot in range(self.slots):
            self.floors[slot] = -INFINITY if slot < count else INFINITY
        self.slots = count


def shrink_by_table(Cost cost, cnp.ndarray points, cnp.ndarray references, double p,
                    Py_ssize_t size, int workers=1):
    """Flags of the `size` ≥ 1 points left, for p of 1 or inf.

    Ties go by the contribution at p = 1, then to the later point.
    """
    cdef Py_ssize_t i, n = points.shape[0], m = points.shape[1], rows = references.shape[0]
    cdef Range range_ = range_of(cost, data(points), n * m, data(references), rows * m)
    if range_.exponent:
        points, references = ldexp(points, -range_.exponent), ldexp(references, -range_.exponent)
    cdef Nearest found = nearest_in_range(cost, range_, data(points), n, data(references), rows, m,
                                          BEST_AND_SECOND, workers)
    cdef Survivors kept = Survivors.__new__(Survivors)
    cdef Candidate* heap = <Candidate*>kept.take(n, sizeof(Candidate))
    cdef cnp.ndarray result = new_vector(n, cnp.NPY_BOOL)
    cdef double level = summarize(&found.table, p) if p == INFINITY else INFINITY
    cdef int point
    kept.cost, kept.rule, kept.table = cost, cost.rule, found.table
    kept.references, kept.m = data(references), m
    if range_.huge or range_.tiny:
        kept.rule = CostRule(LENGTH if cost.rule.kind == SQUARED else LENGTH_PLUS, 1)
    kept.start(data(points), n)
    with nogil:
        for i in range(n - 1, -1, -1):
            heap[i] = kept.candidate(<int>i, level)
            sink(heap, n, i)
        while kept.left > size:
            point = heap[0].point
            kept.find_runners_up(point)
            heap[0] = kept.candidate(point, level)
            sink(heap, kept.left, 0)
            if heap[0].point == point:
                level = heap[0].level
                kept.remove(point)
                heap[0] = heap[kept.left]
                sink(heap, kept.left, 0)
            kept.spend(200)
    for i in range(n):
        (<cnp.npy_bool*>cnp.PyArray_DATA(result))[i] = kept.slot_of[i] >= 0
    return result
