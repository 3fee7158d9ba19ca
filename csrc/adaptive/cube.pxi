"""The unit cube that operators work in, and the way back from it to values of the variables.

A member's row holds its n values, its n places in the cube, and its violation.
"""

from libc.math cimport fabs

from .engine cimport KIND_CHOICE, KIND_INTEGER, KIND_LOG, Variation
from .support cimport uniform


cdef inline Py_ssize_t row_size(Py_ssize_t n) noexcept nogil:
    return 2 * n + 1


cdef inline bint is_choice(Variation variation, Py_ssize_t i) noexcept nogil:
    return variation.kinds[i] & KIND_CHOICE != 0


cdef void locate(Variation variation, double* row) noexcept nogil:
    """Fill in the places from the values."""
    cdef Py_ssize_t i, n = variation.n_var
    cdef double span
    for i in range(n):
        span = variation.end[i] - variation.start[i]
        row[n + i] = (variation.scaled(i, row[i]) - variation.start[i]) / span if span > 0 else 0.5


cdef double value_at(Variation variation, Py_ssize_t i, double place) noexcept nogil:
    if not 0 < place < 1:
        return variation.upper[i] if place >= 1 else variation.lower[i]
    place = variation.start[i] + place * (variation.end[i] - variation.start[i])
    return variation.natural(i, place)


cdef inline double offset(int kind, double place, double origin) noexcept nogil:
    """Choices have no order, so all the others are equally far."""
    return 0.5 if kind & KIND_CHOICE and place != origin else place - origin


cdef void scatter(Variation variation, double width, double* child) noexcept nogil:
    """A uniform point of the cube, shrunk around its centre to this width."""
    cdef Py_ssize_t i
    cdef double place
    for i in range(variation.n_var):
        place = uniform(&variation.stream)
        if not is_choice(variation, i):
            place = 0.5 + width * (place - 0.5)
        child[i] = value_at(variation, i, place)


cdef void keep_inside(Variation variation, const double* parent, double* child,
                      double margin) noexcept nogil:
    """Move real values off their bounds, where models divide by zero.

    They land `margin` of the range inside or, without `clip`, halfway to the parent's value.
    """
    cdef Py_ssize_t i
    cdef double low, high, bound, gap
    for i in range(variation.n_var):
        low, high = variation.lower[i], variation.upper[i]
        bound = low if child[i] - low < high - child[i] else high
        gap = margin * (bound if variation.kinds[i] & KIND_LOG else high - low)
        gap = max(gap, 1e-14 * fabs(bound))
        if variation.kinds[i] & (KIND_INTEGER | KIND_CHOICE) or (
                child[i] >= low + gap if bound == low else child[i] <= high - gap):
            continue
        if not variation.clipped:
            gap = max(gap, fabs(parent[i] - bound) / 2)
        gap = min(gap, (high - low) / 2)
        child[i] = low + gap if bound == low else high - gap


cdef bint differs(const double* parent, const double* child, Py_ssize_t n) noexcept nogil:
    """By more than rounding."""
    cdef Py_ssize_t i
    for i in range(n):
        if fabs(child[i] - parent[i]) > 1e-14 * fabs(parent[i]):
            return True
    return False
