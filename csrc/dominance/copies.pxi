"""Merges equal rows by hashing, where a sample shows that most rows are copies."""

from libc.math cimport sqrt
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from .support cimport Worker
from .vector cimport highest_bit

cdef enum:
    MAX_PROBES = 64


cdef Py_ssize_t merge_copies(const double* rows, Py_ssize_t n, Py_ssize_t m, Py_ssize_t step,
                             Py_ssize_t most, int* firsts, int* groups,
                             Worker worker) except -1 nogil:
    """Of n rows that lie `step` apart, list the first of each group and note the group of each.

    Returns the number of groups, or n if there are more than `most`. 0.0 and -0.0 may stay apart.
    """
    cdef int bits = highest_bit(most) + 2
    cdef int* table = <int*>worker.zeros(<Py_ssize_t>1 << bits, sizeof(int))
    cdef Py_ssize_t i, k, probe, slot, count = 0, mask = (<Py_ssize_t>1 << bits) - 1
    cdef uint64_t code, pattern
    cdef const double* row
    cdef const double* other
    cdef bint same
    for i in range(n):
        row, code = rows + i * step * m, 0
        for k in range(m):
            memcpy(&pattern, row + k, sizeof(double))
            code = (code ^ code >> 29 ^ pattern ^ pattern >> 32) * 0x9E3779B97F4A7C15ULL
        slot = <Py_ssize_t>(code >> (64 - bits))
        for probe in range(MAX_PROBES):
            if not table[slot]:
                if count == most:
                    return n
                firsts[count], table[slot] = <int>(i * step), <int>count + 1
                count += 1
                break
            other, same = rows + firsts[table[slot] - 1] * m, True
            for k in range(m):
                same &= other[k] == row[k]
            if same:
                break
            slot = (slot + 1) & mask
        else:
            return n
        groups[i] = table[slot] - 1
    return count


cdef Py_ssize_t distinct_at_a_guess(const double* rows, Py_ssize_t n, Py_ssize_t m,
                                    Worker worker) except -1 nogil:
    """By the birthday rule; n if there seem to be few copies."""
    cdef Py_ssize_t size = <Py_ssize_t>(4 * sqrt(n))
    cdef Py_ssize_t copies = size - merge_copies(rows, size, m, n // size, size, worker.ints(size),
                                                 worker.ints(size), worker)
    return min(size * size // (2 * copies), n) if copies else n
