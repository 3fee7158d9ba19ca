# An ordered set of small integers as a 64-way tree of bits: O(log_64 n) for each operation.
# A search assumes that an answer exists, so callers keep 0 in the set.
from libc.stdint cimport uint64_t

from .vector cimport highest_bit


cdef struct RankSet:
    uint64_t* levels[6]
    int height


cdef inline int make_rank_set(RankSet* ranks, Py_ssize_t size, Arena arena) except -1 nogil:
    ranks.height = 0
    while size > 1 or ranks.height == 0:
        size = (size + 63) // 64
        ranks.levels[ranks.height] = <uint64_t*>arena.zeros(size, sizeof(uint64_t))
        ranks.height += 1
    return 0


cdef inline void add_rank(RankSet* ranks, int rank) noexcept nogil:
    cdef int level
    for level in range(ranks.height):
        ranks.levels[level][rank >> 6] |= <uint64_t>1 << (rank & 63)
        rank >>= 6


cdef inline void drop_rank(RankSet* ranks, int rank) noexcept nogil:
    cdef int level
    for level in range(ranks.height):
        ranks.levels[level][rank >> 6] &= ~(<uint64_t>1 << (rank & 63))
        rank >>= 6
        if ranks.levels[level][rank]:
            return


cdef inline int rank_before(const RankSet* ranks, int rank) noexcept nogil:
    cdef int level = 0
    cdef uint64_t word
    while True:
        word = ranks.levels[level][rank >> 6] & ((<uint64_t>1 << (rank & 63)) - 1)
        if word:
            break
        rank >>= 6
        level += 1
    rank = (rank & ~63) + highest_bit(word)
    while level:
        level -= 1
        rank = (rank << 6) + highest_bit(ranks.levels[level][rank])
    return rank
