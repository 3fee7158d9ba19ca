"""y^0.02 for y in [0, 1], by tables and a short series; with pow, it is most of WFG1's time."""

from libc.float cimport DBL_MIN
from libc.math cimport ldexp, pow
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

cdef enum:
    EXPONENTS = 2048
    KNOTS = 128
    TERMS = 6

cdef double[EXPONENTS] exponent_roots
cdef double[KNOTS] knot_roots, knot_steps
cdef double[TERMS] binomials


cdef void fill_tables() noexcept:
    cdef int i
    cdef double binomial = 1
    for i in range(EXPONENTS):
        exponent_roots[i] = pow(ldexp(1, i - 1023), 0.02)
    for i in range(KNOTS):
        knot_roots[i] = pow(1 + <double>i / KNOTS, 0.02)
        knot_steps[i] = ldexp(1, -52) / (1 + <double>i / KNOTS)
    for i in range(TERMS):
        binomial *= (0.02 - i) / (i + 1)
        binomials[i] = binomial


fill_tables()


cdef void fiftieth_roots(double* y, Py_ssize_t n) noexcept nogil:
    """In place. y is 2^e · knot · (1 + rest), where the mantissa's first 7 bits give the knot."""
    cdef Py_ssize_t i, knot
    cdef int term
    cdef uint64_t bits = 0
    cdef double rest, series, root
    for i in range(n):
        if not y[i] >= DBL_MIN:
            y[i] = pow(y[i], 0.02)
            continue
        memcpy(&bits, y + i, sizeof(double))
        knot = (bits >> 45) % KNOTS
        rest = <long long>(bits << 19 >> 19) * knot_steps[knot]
        series = binomials[TERMS - 1]
        for term in range(TERMS - 2, -1, -1):
            series = binomials[term] + rest * series
        root = exponent_roots[bits >> 52] * knot_roots[knot]
        y[i] = root + root * rest * series
