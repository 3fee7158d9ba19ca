"""Values and contributions of every indicator that summarizes best costs."""

cimport numpy as cnp
from libc.math cimport INFINITY, fabs, frexp, ldexp, pow

from .support cimport data, new_vector
from .vector cimport SQUARED_PLUS, kernels

import numpy as np

INVERTED, FORWARD, BOTH = OVER_REFERENCES, OVER_POINTS, OVER_REFERENCES | OVER_POINTS


cdef double magnitude(cnp.ndarray array):
    cdef double low, high
    kernels().extremes(data(array), cnp.PyArray_SIZE(array), &low, &high)
    if low == -INFINITY or high == INFINITY:
        return np.abs(array[np.isfinite(array)]).max(initial=0)
    return max(-low, high)


cdef int safe_exponent(Cost cost, cnp.ndarray points, cnp.ndarray references) except? -1:
    """A power of two to divide by, so that squares neither overflow nor vanish; mostly 0."""
    cdef int exponent = 0
    if cost.rule.kind <= SQUARED_PLUS:
        frexp(max(magnitude(points), magnitude(references)), &exponent)
    # Aim high, which leaves the most room for small distances beside a huge coordinate.
    return exponent - 480 if abs(exponent) > 200 else 0


cdef Nearest table_of(Cost cost, cnp.ndarray points, cnp.ndarray references, int over, Need need,
                      int workers):
    if over == OVER_POINTS:
        points, references = references, points
        if cost.rule.kind == SQUARED_PLUS:  # d+(a, z) = d+(-z, -a)
            points, references = -points, -references
    return nearest(cost, data(points), points.shape[0], data(references), references.shape[0],
                   points.shape[1], need, workers)


cdef inline double divisor(Py_ssize_t count, double p, bint power_mean) noexcept:
    """Turns a power mean into the form that has 1/count outside the root."""
    return 1 if power_mean or count == 0 else pow(count, 1 - 1 / p)


def best_cost_value(Cost cost, cnp.ndarray points, cnp.ndarray references, int sides, double p,
                    bint power_mean, int workers):
    cdef int over, exponent = safe_exponent(cost, points, references)
    cdef double result = -INFINITY
    cdef Nearest found
    if exponent:
        points, references = np.ldexp(points, -exponent), np.ldexp(references, -exponent)
    for over in range(OVER_REFERENCES, OVER_POINTS + 1):
        if sides & over:
            found = table_of(cost, points, references, over,
                             LARGEST_BEST if p == INFINITY else BEST, workers)
            result = max(result,
                         summarize(&found.table, p) / divisor(found.table.size, p, power_mean))
    return ldexp(result, exponent)


cdef double side_changes(Cost cost, cnp.ndarray points, cnp.ndarray references, int over, double p,
                         bint power_mean, int workers, double* changes) except? -1:
    cdef Py_ssize_t i, n = points.shape[0]
    cdef Nearest found = table_of(cost, points, references, over,
                                  BEST if over == OVER_POINTS else BEST_AND_SECOND, workers)
    cdef double total, before = divisor(found.table.size, p, power_mean), after = before
    if over == OVER_POINTS:
        total = changes_without_row(&found.table, p, changes)
        after = divisor(n - 1, p, power_mean)
    else:
        total = changes_without_owner(&found.table, p, n, changes, found.doubles(n))
    if fabs(total) == INFINITY:
        raise ValueError("the indicator is infinite, so its contributions are undefined")
    if not power_mean:
        for i in range(n):
            changes[i] = changes[i] / after + total * (1 / after - 1 / before)
    return total / before


def best_cost_contributions(Cost cost, cnp.ndarray points, cnp.ndarray references, int sides,
                            double p, bint power_mean, int workers):
    cdef Py_ssize_t i, n = points.shape[0]
    cdef int exponent = safe_exponent(cost, points, references)
    cdef cnp.ndarray others, result = new_vector(n, cnp.NPY_DOUBLE)
    cdef double* changes = data(result)
    if exponent:
        points, references = np.ldexp(points, -exponent), np.ldexp(references, -exponent)
    cdef double other, total = side_changes(
        cost, points, references, sides & OVER_REFERENCES or OVER_POINTS, p, power_mean, workers,
        changes)
    if sides == OVER_REFERENCES | OVER_POINTS:
        others = new_vector(n, cnp.NPY_DOUBLE)
        other = side_changes(cost, points, references, OVER_POINTS, p, power_mean, workers,
                             data(others))
        changes_of_larger(total, changes, other, data(others), n)
    for i in range(n):
        changes[i] = fabs(changes[i])
    return np.ldexp(result, exponent) if exponent else result
