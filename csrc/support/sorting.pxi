"""A stable distribution sort of doubles: O(n) on smooth data, and a radix sort at worst."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memset

from .vector cimport highest_bit

cdef enum:
    FEW = 20  # buckets up to this size are left to one closing insertion sort
    MAX_BUCKETS = 1 << 14
    DEPTH_BY_VALUE = 2  # deeper buckets are cut by bit pattern, which always makes progress


cdef inline uint64_t ordered_bits(double value) noexcept nogil:
    cdef uint64_t pattern
    value += 0.0  # -0.0 ties with 0.0
    memcpy(&pattern, &value, sizeof(double))
    return ~pattern if pattern >> 63 else pattern | (<uint64_t>1 << 63)


cdef inline void insertion_sort(Entry* entries, Py_ssize_t n) noexcept nogil:
    cdef Py_ssize_t i, j
    cdef Entry moving
    for i in range(1, n):
        moving = entries[i]
        j = i
        while j and moving.key < entries[j - 1].key:
            entries[j] = entries[j - 1]
            j -= 1
        entries[j] = moving


@cython.final
cdef class Sorter(Arena):
    def __cinit__(self, Py_ssize_t capacity):
        self.entries = <Entry*>self.take(2 * capacity, sizeof(Entry))
        self.spare = self.entries + capacity
        self.counts = self.ints(capacity + min(capacity, MAX_BUCKETS) + 1)
        self.pending = <Span*>self.take(capacity // FEW + 1, sizeof(Span))

    cdef Entry* by_column(self, const double* column, Py_ssize_t n, Py_ssize_t step) noexcept nogil:
        """The values column[i * step] in order. Valid until the next sort."""
        cdef Py_ssize_t i
        for i in range(n):
            self.entries[i].key = column[i * step]
            self.entries[i].index = <int>i
        self.sort(self.entries, n)
        return self.entries

    cdef Entry* by_rows(self, const double* rows, Py_ssize_t n, Py_ssize_t m,
                        char* repeats) noexcept nogil:
        """Lexicographic order. repeats[i] tells whether the i-th row equals the one before."""
        cdef Entry* entries = self.by_column(rows, n, m)
        cdef Py_ssize_t i, k, end, start
        cdef bint tied = False
        for i in range(n):
            repeats[i] = i > 0 and entries[i].key == entries[i - 1].key
            tied |= repeats[i]
        for k in range(1, m if tied else 1):
            end = 0
            while end < n:
                start = end
                end += 1
                while end < n and repeats[end]:
                    end += 1
                if end - start > 1:
                    for i in range(start, end):
                        entries[i].key = rows[entries[i].index * m + k]
                    self.sort(entries + start, end - start)
                    for i in range(start + 1, end):
                        repeats[i] = entries[i].key == entries[i - 1].key
        return entries

    cdef void sort(self, Entry* entries, Py_ssize_t n) noexcept nogil:
        cdef int n_pending = n > FEW
        self.pending[0] = Span(0, <int>n, 0)
        while n_pending:
            n_pending = self.distribute(entries, self.pending[n_pending - 1], n_pending - 1)
        insertion_sort(entries, n)

    cdef int distribute(self, Entry* entries, Span span, int n_pending) noexcept nogil:
        """Spread a span over buckets and add the crowded ones to the pending spans."""
        cdef int i, size, shift, start = 0, n = span.size, n_buckets = min(n, MAX_BUCKETS)
        cdef int* bucket = self.counts
        cdef int* counts = bucket + n
        cdef Entry* spare = self.spare
        cdef double low = INFINITY, high = -INFINITY
        cdef uint64_t base
        entries += span.start
        for i in range(n):
            low = min(low, entries[i].key)
            high = max(high, entries[i].key)
        if low == high:
            return n_pending
        cdef double scale = (n_buckets - 1) / (high - low)
        if span.depth < DEPTH_BY_VALUE and 0 < scale < INFINITY:
            for i in range(n):
                bucket[i] = <int>((entries[i].key - low) * scale)
        else:
            base = ordered_bits(low)
            shift = max(highest_bit(ordered_bits(high) - base) + 1 - highest_bit(n_buckets), 0)
            for i in range(n):
                bucket[i] = <int>((ordered_bits(entries[i].key) - base) >> shift)
        memset(counts, 0, n_buckets * sizeof(int))
        for i in range(n):
            counts[bucket[i]] += 1
        for i in range(n_buckets):
            size = counts[i]
            counts[i] = start
            if size > FEW:
                self.pending[n_pending] = Span(span.start + start, size, span.depth + 1)
                n_pending += 1
            start += size
        for i in range(n):
            spare[counts[bucket[i]]] = entries[i]
            counts[bucket[i]] += 1
        memcpy(entries, spare, n * sizeof(Entry))
        return n_pending
