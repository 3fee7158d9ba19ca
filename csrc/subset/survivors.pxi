"""A best-and-second-best table whose points are removed one by one."""

cimport cython
from libc.math cimport INFINITY

from .indicators cimport Cost, Table
from .support cimport Worker
from .vector cimport LENGTH, TILE, CostRule, TileResult, kernels, round_up

cdef enum:
    WORTH_A_TREE = 1500


@cython.final
cdef class Survivors(Worker):
    """The points that are left, as columns, and the references that each of them serves best."""

    cdef Cost cost
    cdef CostRule rule
    cdef Table table
    cdef ShrinkingTree tree  # None where it would not pay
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

    cdef inline bint lacks_runner_up(self, int row) noexcept nogil:
        return self.runner_up[row] < 0 or self.slot_of[self.runner_up[row]] < 0

    cdef int ask_tree(self, int point) except -1 nogil:
        cdef int lane, count, row = self.first_row[point]
        cdef int[TILE] rows
        cdef TileResult found
        while row >= 0:
            count = 0
            while row >= 0 and count < TILE:
                rows[count] = row
                count, row = count + self.lacks_runner_up(row), self.next_row[row]
            if count:
                self.tree.find_others(&self.rule, point, self.references, rows, count, &found)
                self.cost.finish(found.best, count)
            for lane in range(count):
                if found.best[lane] < INFINITY:
                    self.table.second[rows[lane]] = found.best[lane]
                    self.runner_up[rows[lane]] = <int>found.owner[lane]
            self.spend(self.slots * self.m)
        return 0

    cdef int find_runners_up(self, int point) except -1 nogil:
        cdef Py_ssize_t slot
        cdef int row = self.first_row[point]
        cdef double[2] found
        if self.tree is not None and self.left > WORTH_A_TREE:
            self.ask_tree(point)
        self.floors[self.slot_of[point]] = INFINITY
        while row >= 0:
            if self.lacks_runner_up(row):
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

    cdef int remove(self, int point) except -1 nogil:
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
        return 0 if self.tree is None else self.tree.remove(point)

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
