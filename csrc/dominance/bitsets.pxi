"""Pareto ranks in many objectives, by intersecting bit sets (after Moreno et al., 2021).

Rows are distinct and in lexicographic order, and are taken a block at a time. For each objective,
the block's points that are no worse than a later point are a prefix of the block's sorted order,
so one table look-up gives them as bits. O(m n² / BLOCK_SIZE) time, O(m n) memory.
"""

cimport cython
from libc.stdint cimport uint16_t, uint64_t
from libc.string cimport memset

from .support cimport Entry, Job, Sorter, Worker
from .vector cimport lowest_bit

cdef enum:
    WORDS = 4
    BLOCK_SIZE = 64 * WORDS
    CHUNK = 4096


cdef struct Bits:
    uint64_t words[WORDS]


@cython.final
cdef class Blocks(Job):
    cdef Py_ssize_t n, axes, first, size
    cdef int limit
    cdef int* ranks
    cdef int* places  # [point, axis]: the point's place in that objective's order
    cdef int* members  # [axis, point]: each block's points in that order
    cdef uint16_t* ahead  # [axis, place]: how many of the block's points come before that place
    cdef Bits* prefixes  # [axis, count]: the block's first `count` points
    cdef int[BLOCK_SIZE] bit_of, rank_at

    cdef int prepare(self, const double* rows, Sorter sorter) except -1 nogil:
        cdef Py_ssize_t i, k, point, n = self.n, axes = self.axes
        cdef int* filled = self.ints(n // BLOCK_SIZE + 1)
        cdef Entry* order
        self.places, self.members = self.ints(n * axes), self.ints(n * axes)
        self.ahead = <uint16_t*>self.take(n * axes, sizeof(uint16_t))
        self.prefixes = <Bits*>self.take(axes * (min(n, BLOCK_SIZE) + 1), sizeof(Bits))
        for k in range(axes):
            order = sorter.by_column(rows + k + 1, n, axes + 1)
            for i in range(n // BLOCK_SIZE + 1):
                filled[i] = <int>i * BLOCK_SIZE
            for i in range(n):
                point = order[i].index
                self.places[point * axes + k] = <int>i
                self.members[k * n + filled[point // BLOCK_SIZE]] = <int>point
                filled[point // BLOCK_SIZE] += 1
        return 0

    cdef void count_ahead(self) noexcept nogil:
        cdef Py_ssize_t j, k, place, start, end, n = self.n
        cdef uint16_t* ahead
        for k in range(self.axes):
            ahead, start = self.ahead + k * n, 0
            for j in range(self.size + 1):
                end = n
                if j < self.size:
                    end = self.places[self.members[k * n + self.first + j] * self.axes + k] + 1
                for place in range(start, end):
                    ahead[place] = <uint16_t>j
                start = end

    cdef void list_prefixes(self) noexcept nogil:
        cdef Py_ssize_t j, k, bit
        cdef Bits* prefix
        for k in range(self.axes):
            prefix = self.prefixes + k * (self.size + 1)
            memset(prefix, 0, sizeof(Bits))
            for j in range(self.size):
                bit = self.bit_of[self.members[k * self.n + self.first + j] - self.first]
                prefix[j + 1] = prefix[j]
                prefix[j + 1].words[bit >> 6] |= <uint64_t>1 << (bit & 63)

    cdef inline Bits no_worse_than(self, Py_ssize_t point) noexcept nogil:
        cdef Py_ssize_t k, w
        cdef const int* places = self.places + point * self.axes
        cdef Bits found = self.prefixes[self.ahead[places[0]]]
        cdef const Bits* prefix
        for k in range(1, self.axes):
            prefix = self.prefixes + k * (self.size + 1) + self.ahead[k * self.n + places[k]]
            for w in range(WORDS):
                found.words[w] &= prefix.words[w]
        return found

    cdef void rank_within(self) noexcept nogil:
        cdef Py_ssize_t j, w
        cdef int* ranks = self.ranks + self.first
        cdef int rank
        cdef Bits found
        for j in range(self.size):
            self.bit_of[j] = <int>j
        self.list_prefixes()
        for j in range(self.size):
            found, rank = self.no_worse_than(self.first + j), ranks[j]
            found.words[j >> 6] &= (<uint64_t>1 << (j & 63)) - 1
            for w in range((j >> 6) + 1):
                while found.words[w]:
                    rank = max(rank, ranks[64 * w + lowest_bit(found.words[w])] + 1)
                    found.words[w] &= found.words[w] - 1
            ranks[j] = min(rank, self.limit)

    cdef void order_bits_by_rank(self, Sorter sorter) noexcept nogil:
        """Then the lowest bit of an intersection is a dominator of the highest rank."""
        cdef Py_ssize_t j
        for j in range(self.size):
            sorter.entries[j] = Entry(-self.ranks[self.first + j], <int>j)
        sorter.sort(sorter.entries, self.size)
        for j in range(self.size):
            self.bit_of[sorter.entries[j].index] = <int>j
            self.rank_at[j] = min(1 - <int>sorter.entries[j].key, self.limit)
        self.list_prefixes()

    cdef int serve(self, Worker worker) except -1:
        """Raise the ranks of the points after the block."""
        cdef Py_ssize_t chunk, point, w, bit, start
        cdef Bits found
        with nogil:
            while self.claim(&chunk):
                start = self.first + self.size + chunk * CHUNK
                for point in range(start, min(start + CHUNK, self.n)):
                    if self.ranks[point] >= self.rank_at[0]:
                        continue
                    found = self.no_worse_than(point)
                    for w in range(WORDS):
                        if found.words[w]:
                            bit = 64 * w + lowest_bit(found.words[w])
                            self.ranks[point] = max(self.ranks[point], self.rank_at[bit])
                            break
        return 0


cdef int ranks_by_bitsets(const double* rows, Py_ssize_t n, Py_ssize_t m, int limit, int* ranks,
                          Worker worker, int workers) except -1:
    cdef Blocks job = Blocks()
    cdef Sorter sorter = Sorter(n)
    cdef Py_ssize_t later = n
    job.n, job.axes, job.limit, job.ranks = n, m - 1, limit, ranks
    memset(ranks, 0, n * sizeof(int))
    with nogil:
        job.prepare(rows, sorter)
    while later:
        job.first, job.size = n - later, min(BLOCK_SIZE, later)
        later -= job.size
        with nogil:
            job.count_ahead()
            job.rank_within()
            if later:
                job.order_bits_by_rank(sorter)
        job.run((later + CHUNK - 1) // CHUNK, workers, 2.0 * later * m)
        worker.spend(2 * n * m)
    return 0
