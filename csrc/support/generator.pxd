# Random numbers: xoshiro256++ seeded by SplitMix64 (Blackman and Vigna, 2021).
from libc.stdint cimport uint64_t


cdef struct Stream:
    uint64_t words[4]


cdef inline uint64_t rotated(uint64_t word, int by) noexcept nogil:
    return (word << by) | (word >> (64 - by))


cdef inline void seed_stream(Stream* stream, uint64_t seed) noexcept nogil:
    cdef uint64_t mixed
    cdef int i
    for i in range(4):
        seed += <uint64_t>0x9E3779B97F4A7C15ULL
        mixed = (seed ^ (seed >> 30)) * <uint64_t>0xBF58476D1CE4E5B9ULL
        mixed = (mixed ^ (mixed >> 27)) * <uint64_t>0x94D049BB133111EBULL
        stream.words[i] = mixed ^ (mixed >> 31)


cdef inline uint64_t next_word(Stream* stream) noexcept nogil:
    cdef uint64_t* s = stream.words
    cdef uint64_t word = rotated(s[0] + s[3], 23) + s[0], carried = s[1] << 17
    s[2] ^= s[0]
    s[3] ^= s[1]
    s[1] ^= s[2]
    s[0] ^= s[3]
    s[2] ^= carried
    s[3] = rotated(s[3], 45)
    return word


cdef inline double uniform(Stream* stream) noexcept nogil:
    """In [0, 1)."""
    return <long long>(next_word(stream) >> 11) * (1.0 / 9007199254740992.0)


cdef inline Py_ssize_t below(Stream* stream, Py_ssize_t limit) noexcept nogil:
    return <Py_ssize_t>(uniform(stream) * limit)
