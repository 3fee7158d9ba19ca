"""The few points of a large set that shape one point's exclusive region, found through a k-d tree.

A branch is passed over when the points found so far already cover all that its low corner could.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

from .support cimport Arena, Entry, Sorter
from .vector cimport kernels

cdef enum:
    LEAF = 12
    MAX_NEIGHBOURS = 512
    WORDS = MAX_NEIGHBOURS // 64


cdef struct Branch:
    int node, start, size, axis


cdef inline Branch child_of(Branch parent, bint upper, Py_ssize_t m) noexcept nogil:
    cdef int half = parent.size // 2, axis = parent.axis + 1 if parent.axis + 1 < m else 0
    if upper:
        return Branch(2 * parent.node + 1, parent.start + half, parent.size - half, axis)
    return Branch(2 * parent.node, parent.start, half, axis)


@cython.final
cdef class Tree(Arena):
    """Node i has the children 2i and 2i + 1. `rows` are in the order of the leaves."""

    cdef Py_ssize_t n, m
    cdef double* rows
    cdef double* lows
    cdef int* source

    def __cinit__(self, Region region):
        cdef Py_ssize_t i, n = region.n, m = region.m
        cdef Sorter sorter = Sorter(n)
        self.n, self.m, self.source = n, m, self.ints(n)
        self.rows, self.lows = self.doubles(n * m), self.doubles((4 * n // LEAF + 2) * m)
        with nogil:
            for i in range(n):
                self.source[i] = <int>i
            self.build(Branch(1, 0, <int>n, 0), region, sorter)

    cdef int build(self, Branch branch, Region region, Sorter sorter) except -1 nogil:
        cdef Py_ssize_t i, k, m = self.m
        cdef int* source = self.source + branch.start
        cdef double* rows = self.rows + branch.start * m
        cdef double* low = self.lows + branch.node * m
        cdef Entry* entries = sorter.entries
        if branch.size <= LEAF:
            gather(region.rows, source, branch.size, m, rows)
            for k in range(m):
                low[k] = INFINITY
                for i in range(branch.size):
                    low[k] = min(low[k], rows[i * m + k])
            return 0
        for i in range(branch.size):
            entries[i] = Entry(region.rows[source[i] * m + branch.axis], source[i])
        sorter.sort(entries, branch.size)
        for i in range(branch.size):
            source[i] = entries[i].index
        region.spend(30 * <Py_ssize_t>branch.size)
        self.build(child_of(branch, False, m), region, sorter)
        self.build(child_of(branch, True, m), region, sorter)
        for k in range(m):
            low[k] = min(self.lows[2 * m * branch.node + k], self.lows[2 * m * branch.node + m + k])
        return 0


@cython.final
cdef class Neighbourhood(Arena):
    """Up to `high`, `found` covers as much of a point's box as the whole set does."""

    cdef Tree tree
    cdef PointSet found
    cdef double* high
    cdef double* clipped

    def __cinit__(self, Tree tree):
        self.tree, self.high, self.clipped = tree, self.doubles(tree.m), self.doubles(tree.m)
        make_point_set(&self.found, MAX_NEIGHBOURS, tree.m, self)

    cdef bint search(self, const double* point, const double* ref, Py_ssize_t skip) noexcept nogil:
        """False if the neighbours are too many."""
        cdef Py_ssize_t i, k, worse, top = 1, m = self.tree.m
        cdef uint64_t[2 * WORDS] words
        cdef Branch[64] pending
        cdef Branch branch
        cdef bint upper
        self.found.n, pending[0] = 0, Branch(1, 0, <int>self.tree.n, 0)
        for k in range(m):
            self.high[k] = ref[k]
        while top:
            top -= 1
            branch = pending[top]
            if self.clip(self.tree.lows + branch.node * m, point) < 0 or self.is_covered(words):
                continue
            if branch.size > LEAF:
                upper = (self.tree.lows[(2 * branch.node + 1) * m + branch.axis]
                         <= point[branch.axis])
                pending[top] = child_of(branch, not upper, m)
                pending[top + 1], top = child_of(branch, upper, m), top + 2
                continue
            for i in range(branch.start, branch.start + branch.size):
                worse = self.clip(self.tree.rows + i * m, point)
                if worse < 0 or self.tree.source[i] == skip:
                    continue
                if self.found.n == MAX_NEIGHBOURS:
                    return False
                if worse != 1:
                    admit(&self.found, self.clipped, words, words + WORDS)
                for k in range(m if worse == 1 else 0):
                    if self.clipped[k] > point[k]:
                        self.high[k] = self.clipped[k]
                if worse == 0:
                    return True
        return True

    cdef inline Py_ssize_t clip(self, const double* row, const double* point) noexcept nogil:
        """In how many objectives the row is worse than the point; -1 if it misses the box."""
        cdef Py_ssize_t k, worse = 0
        cdef bint inside = True
        for k in range(self.found.m):
            inside &= row[k] < self.high[k]
        if not inside:
            return -1
        for k in range(self.found.m):
            self.clipped[k] = max(row[k], point[k])
            worse += row[k] > point[k]
        return worse

    cdef inline bint is_covered(self, uint64_t* words) noexcept nogil:
        cdef Py_ssize_t word
        kernels().dominance.compare(self.clipped, self.found.columns, self.found.stride,
                                    self.found.n, self.found.m, words, words + WORDS)
        for word in range((self.found.n + 63) // 64):
            if words[word]:
                return True
        return False
