"""Joins boxes that share a whole face. Breaking ties between points leaves such slivers."""

from libc.stdint cimport uint64_t
from libc.string cimport memcpy, memmove

from .support cimport Entry, Sorter, Worker


cdef bint has_ties(Rows points) except -1:
    cdef Py_ssize_t i, k
    cdef Sorter sorter = Sorter(points.n)
    cdef const Entry* order
    for k in range(points.width if points.n else 0):
        order = sorter.by_column(points.values + k, points.n, points.width)
        for i in range(1, points.n):
            if order[i].key == order[i - 1].key:
                return True
    return False


cdef inline uint64_t scramble(double value, Py_ssize_t axis) noexcept nogil:
    """A corner's hash is the sum of these, so that one coordinate can be exchanged."""
    cdef uint64_t bits
    value += 0.0  # -0 becomes 0
    memcpy(&bits, &value, sizeof(double))
    bits = ((bits ^ (bits >> 32)) + axis) * 0x9E3779B97F4A7C15ULL
    bits = (bits ^ (bits >> 32)) * 0x9E3779B97F4A7C15ULL
    return bits ^ (bits >> 32)


cdef bint continues(Rows lower, Rows upper, Py_ssize_t i, Py_ssize_t j,
                    Py_ssize_t axis) noexcept nogil:
    """Whether box j begins at the high face of box i."""
    cdef Py_ssize_t k
    for k in range(lower.width):
        if k != axis and (lower.at(i)[k] != lower.at(j)[k] or upper.at(i)[k] != upper.at(j)[k]):
            return False
    return lower.at(j)[axis] == upper.at(i)[axis]


cdef int merge(Rows lower, Rows upper, Worker worker) except -1 nogil:
    """Axis after axis, until none has more to join. Boxes are looked up by their low corners."""
    cdef Py_ssize_t i, j, axis = 0, idle = 0, kept = 0, m = lower.width
    cdef uint64_t slot, face, mask = 1
    while mask < <uint64_t>(4 * lower.n):
        mask = 2 * mask + 1
    cdef int* table = <int*>worker.zeros(mask + 1, sizeof(int))  # 1 more than a box's row
    cdef uint64_t* hashes = <uint64_t*>worker.zeros(lower.n, sizeof(uint64_t))
    cdef char* gone = <char*>worker.zeros(lower.n, 1)
    for i in range(lower.n):
        for j in range(m):
            hashes[i] += scramble(lower.at(i)[j], j)
        slot = hashes[i] & mask
        while table[slot]:
            slot = (slot + 1) & mask
        table[slot] = <int>i + 1
    while idle < m:
        axis, idle = (axis + m - 1) % m, idle + 1
        for i in range(lower.n):
            if gone[i]:
                continue
            face = hashes[i] - scramble(lower.at(i)[axis], axis)
            slot = (face + scramble(upper.at(i)[axis], axis)) & mask
            while table[slot]:
                j, slot = table[slot] - 1, (slot + 1) & mask
                if (hashes[j] == face + scramble(upper.at(i)[axis], axis) and not gone[j]
                        and continues(lower, upper, i, j, axis)):
                    upper.at(i)[axis], gone[j], idle = upper.at(j)[axis], True, 1
                    slot = (face + scramble(upper.at(i)[axis], axis)) & mask
        worker.spend(50 * lower.n)
    for i in range(lower.n):
        if not gone[i]:
            memmove(lower.at(kept), lower.at(i), m * sizeof(double))
            memmove(upper.at(kept), upper.at(i), m * sizeof(double))
            kept += 1
    lower.n = upper.n = kept
    return 0
