"""Pareto ranks in many objectives: a k-d tree with a sieve (vector/dominance/sieve.h) in each leaf.

Leaves are ranked in order, and each meets only the earlier ones whose bounds could raise one of its
ranks. On a front those are its neighbours, which makes O(m n log n) time. O(m n) memory.
"""

cimport cython
from libc.math cimport log2
from libc.string cimport memset

from .support cimport Entry, Job, Worker
from .vector cimport SET_SIZE

cdef double patience = 1


def set_patience(double factor):
    """For tests and benchmarks: at 0 the tree always gives up, and at inf never."""
    global patience
    patience = factor


cdef inline Py_ssize_t distinct_at_most(const Cell* cell) noexcept nogil:
    return cell.end - cell.start if cell.end - cell.start <= SET_SIZE else 1


@cython.final
cdef class Waves(Job):
    """The leaves of a wave meet those of earlier waves in parallel, and then each other in turn."""

    cdef Leaf leaf
    cdef Py_ssize_t n
    cdef bint keep_copies
    cdef int* order
    cdef double* gathered
    cdef Cell* root
    cdef Cell** wave

    cdef int serve(self, Worker worker) except -1:
        cdef Leaf leaf = Leaf.__new__(Leaf)
        cdef Py_ssize_t chunk
        leaf.job = self
        leaf.prepare(self.leaf.rows, self.n, self.leaf.m, self.leaf.limit, self.leaf.ranks)
        with nogil:
            while self.claim(&chunk):
                leaf.meet_earlier(self.root, 0, self.order + self.wave[chunk].start,
                                  distinct_at_most(self.wave[chunk]))
        self.leaf.meetings += leaf.meetings
        self.leaf.false_alarms += leaf.false_alarms
        return 0

    cdef int finish(self, Cell* cell, int since) except -1 nogil:
        cdef Py_ssize_t i, k, count = 0, distinct = 0, m = self.leaf.m, n = distinct_at_most(cell)
        cdef const double* rows = self.leaf.rows
        cdef int* points = self.order + cell.start
        cdef int* ranks = self.leaf.ranks
        cdef int point, rank = 0, limit = self.leaf.limit
        cdef int[SET_SIZE] hopeful
        cdef char[SET_SIZE] repeats
        if cell.start > since:
            self.leaf.meet_earlier(self.root, since, points, n)
        for i in range(n):
            hopeful[count] = point = points[i]
            for k in range(m):
                self.gathered[count * m + k] = rows[point * m + k]
            count += ranks[point] < limit
        cdef Entry* order = self.leaf.sorter.by_rows(self.gathered, count, m, repeats)
        cdef int* in_order = <int*>self.gathered
        for i in range(count):
            points[distinct] = in_order[i] = hopeful[order[i].index]
            distinct += not repeats[i]
        if distinct:
            cell.sieve = self.leaf.new_sieve(distinct)
            self.leaf.fill_sieve(cell.sieve, points, distinct,
                                 RANK_AND_KEEP if cell.next_leaf else LAST)
            if cell.next_leaf:
                widen_bounds(cell, cell.sieve)
        for i in range(count if distinct < count else 0):
            if repeats[i]:
                ranks[in_order[i]] = rank if self.keep_copies else limit
            else:
                rank = ranks[in_order[i]]
        for i in range(n, cell.end - cell.start):
            ranks[points[i]] = ranks[points[0]] if self.keep_copies else limit
        return 0


cdef double meetings_worth_halving(Py_ssize_t leaves, Py_ssize_t m) noexcept:
    """About what divide and conquer costs, in meetings of two leaves."""
    cdef double meetings = 8.0 * leaves, depth = log2(leaves)
    cdef Py_ssize_t k
    for k in range(1, m - 1):
        meetings *= (depth + k) / k
    return meetings


cdef int ranks_by_sieves(const double* rows, Py_ssize_t n, Py_ssize_t m, int limit,
                         bint keep_copies, int* ranks, int workers) except -1:
    """Returns whether it finished, or gave up since too many bounds overlap."""
    cdef Waves job = Waves.__new__(Waves)
    cdef Leaf leaf = Leaf.__new__(Leaf)
    cdef Py_ssize_t i, count, most
    cdef Cell* cell = NULL
    leaf.prepare(rows, n, m, limit, ranks)
    job.leaf, job.n, job.keep_copies, job.order = leaf, n, keep_copies, leaf.ints(n)
    job.gathered = leaf.doubles(min(n, SET_SIZE) * m)
    cdef Cutter cutter = Cutter(rows, m, 0, job.order, ranks, &cell, 0)
    with nogil:
        for i in range(n):
            job.order[i] = <int>i
        job.root = make_cells(&cutter, NULL, 0, <int>n, 0, leaf.sorter, leaf)
        memset(ranks, 0, n * sizeof(int))
    most = max(cutter.n_leaves // 32, workers) if workers > 1 else cutter.n_leaves
    cdef double allowance = patience * meetings_worth_halving(cutter.n_leaves, m)
    # Levels are too coarse where two objectives alone hold the conflict. Halving finds that out.
    cdef double alarms_each = patience * 1.2 * (m - 3)
    job.wave = <Cell**>leaf.take(most, sizeof(Cell*))
    while cell != NULL:
        count = 0
        while cell != NULL and count < most:
            job.wave[count], cell = cell, cell.next_leaf
            count += 1
        if job.wave[0].start:
            job.run(count, workers, count * min(10.0 * job.wave[0].start, 200 * 4.0 ** m))
        with nogil:
            for i in range(count):
                job.finish(job.wave[i], job.wave[0].start)
                if leaf.meetings >= allowance or (
                        leaf.false_alarms > alarms_each * (job.wave[i].end + 4000)):
                    return False
    return True
