"""Distances whose squares do not fit in doubles.

One scale is used only where it is exact for every value. Otherwise the few rows of the table that
left the range are done again, with a scale for each pair.
"""

from libc.math cimport frexp

from .vector cimport LENGTH, LENGTH_PLUS, SQUARED, SQUARED_PLUS, CostRule, kernels

# The differences of values between these have squares in range.
cdef double LEAST_VALUE = 2.0 ** -390, GREATEST_VALUE = 2.0 ** 490
cdef double LEAST_LENGTH = 2.0 ** -450, GREATEST_LENGTH = 2.0 ** 500


cdef Range range_of(Cost cost, const double* points, Py_ssize_t n_values, const double* references,
                    Py_ssize_t n_reference_values) noexcept:
    cdef double least, greatest, other_least, other_greatest
    cdef int exponent
    if cost.rule.kind > SQUARED_PLUS:
        return Range(0, False, False)
    kernels().distance.magnitudes(points, n_values, &least, &greatest)
    kernels().distance.magnitudes(references, n_reference_values, &other_least, &other_greatest)
    least, greatest = min(least, other_least), max(greatest, other_greatest)
    if least >= LEAST_VALUE and greatest <= GREATEST_VALUE:
        return Range(0, False, False)
    if greatest / least < 2.0 ** 860:
        frexp(greatest, &exponent)
        return Range(exponent - 480, False, False)
    return Range(0, greatest > GREATEST_VALUE, least < LEAST_VALUE)


cdef bint owner_costs_nothing(Nearest job, const double* points, Py_ssize_t row) noexcept:
    cdef Py_ssize_t k, m = job.tree.m
    cdef const double* point = points + job.table.owner[row] * m
    cdef const double* reference = job.references + row * m
    for k in range(m):
        if point[k] > reference[k] or (point[k] < reference[k] and job.rule.kind == SQUARED):
            return False
    return True


cdef Nearest nearest_in_range(Cost cost, Range range_, const double* points, Py_ssize_t n,
                              const double* references, Py_ssize_t size, Py_ssize_t m, Need need,
                              int workers):
    """The sets are already divided by 2^exponent."""
    if not (range_.huge or range_.tiny):
        return nearest(cost, points, n, references, size, m, need, workers)
    cdef Py_ssize_t row
    cdef Nearest job = nearest(cost, points, n, references, size, m, BEST_AND_SECOND, workers)
    cdef double* best = job.table.best
    cdef double* last = job.table.second if need == BEST_AND_SECOND else best
    job.wanted, job.n_wanted = job.ints(size), 0
    for row in range(size):
        job.wanted[job.n_wanted] = <int>row
        job.n_wanted += last[row] > GREATEST_LENGTH or (
            range_.tiny and best[row] < LEAST_LENGTH and (
                (last != best and last[row] < LEAST_LENGTH)
                or not owner_costs_nothing(job, points, row)))
    job.rule = CostRule(LENGTH if cost.rule.kind == SQUARED else LENGTH_PLUS, 1)
    job.tree.height = 0
    fill_table(job, workers)
    return job
