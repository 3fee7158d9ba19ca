"""Decimal text to the nearest double, in any locale (Clinger, 1990; Lemire, 2021)."""

from cpython.conversion cimport PyOS_string_to_double
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from .vector cimport highest_bit

cdef enum:
    REACH = 280  # powers of ten that keep a result well inside the normal doubles
    MAX_DIGITS = 19
    MAX_LENGTH = 100

# 10^q is about tens[REACH + q] * 2^twos[REACH + q], rounded down to 64 bits.
cdef uint64_t[2 * REACH + 1] tens
cdef int[2 * REACH + 1] twos
cdef double[23] exact_tens


cdef int fill_tables() except -1:
    cdef object ten = 10, q
    for q in range(-REACH, REACH + 1):
        scaled = (ten ** max(q, 0) << 1100) // ten ** max(-q, 0)
        excess = scaled.bit_length() - 64
        tens[REACH + q] = scaled >> excess
        twos[REACH + q] = excess - 1100
    for q in range(23):
        exact_tens[q] = ten ** q
    return 0


fill_tables()


cdef inline uint64_t high_product(uint64_t a, uint64_t b) noexcept:
    cdef uint64_t half = 0xFFFFFFFFU
    cdef uint64_t inner = (a >> 32) * (b & half) + ((a & half) * (b & half) >> 32)
    cdef uint64_t outer = (a & half) * (b >> 32) + (inner & half)
    return (a >> 32) * (b >> 32) + (inner >> 32) + (outer >> 32)


cdef inline bint convert(uint64_t digits, int power, double* value) noexcept:
    """False if the product is too near a tie for 64 bits to round it."""
    if digits == 0 or (digits >> 53 == 0 and -22 <= power <= 22):
        power = power if digits else 0
        value[0] = digits * exact_tens[power] if power >= 0 else digits / exact_tens[-power]
        return True
    if not -REACH <= power <= REACH:
        return False
    cdef int shift = 63 - highest_bit(digits)
    cdef uint64_t top = high_product(digits << shift, tens[REACH + power])
    cdef int dropped = 10 + <int>(top >> 63)
    cdef uint64_t half = <uint64_t>1 << (dropped - 1), rest = top & (2 * half - 1)
    if half - 2 <= rest <= half:
        return False
    cdef uint64_t exponent = twos[REACH + power] + 64 - shift + dropped + 1074
    cdef uint64_t pattern = (exponent << 52) + (top >> dropped) + (rest > half)
    memcpy(value, &pattern, sizeof(double))
    return True


cdef inline bint is_digit(char c) noexcept:
    return c'0' <= c <= c'9'


cdef const char* parse_double(const char* at, char mark, double* value) except? NULL:
    """Returns the end of the numeral, or NULL if there is none. The text must end with a NUL."""
    cdef const char* start = at
    cdef const char* first
    cdef bint negative = at[0] == c'-', downward
    cdef uint64_t digits = 0
    cdef Py_ssize_t i, significant = 0, places = 0, count, exponent = 0
    cdef char[MAX_LENGTH + 1] plain
    at += negative or at[0] == c'+'
    first = at
    while is_digit(at[0]):
        digits, at = 10 * digits + (at[0] - c'0'), at + 1
        significant += significant > 0 or digits > 0
    count = at - first
    if at[0] == mark:
        at += 1
        while is_digit(at[places]):
            digits, places = 10 * digits + (at[places] - c'0'), places + 1
            significant += significant > 0 or digits > 0
        at += places
    if count + places == 0:
        return NULL
    if at[0] | 32 == c'e' or at[0] | 32 == c'd':
        downward = at[1] == c'-'
        at += 1 + (downward or at[1] == c'+')
        if not is_digit(at[0]):
            return NULL
        while is_digit(at[0]):
            exponent, at = min(10 * exponent + (at[0] - c'0'), 100_000), at + 1
        exponent = -exponent if downward else exponent
    if at - start > MAX_LENGTH:
        return NULL
    if significant <= MAX_DIGITS and convert(digits, <int>(exponent - places), value):
        value[0] = -value[0] if negative else value[0]
        return at
    for i in range(at - start):
        plain[i] = c'.' if start[i] == mark else c'e' if start[i] | 32 == c'd' else start[i]
    plain[at - start] = 0
    value[0] = PyOS_string_to_double(plain, NULL, NULL)
    return at
