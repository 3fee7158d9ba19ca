"""From a table of best costs to an indicator's value, and to its change when one point goes.

The value is the power mean of the best costs; p = INFINITY gives their maximum. Changes come from
the gaps between best and second best, so that they keep their digits beside a large value.
"""

from libc.math cimport INFINITY, expm1, log1p, pow


cdef inline bint absent(const Table* table, Py_ssize_t row) noexcept nogil:
    return table.owner != NULL and table.owner[row] < 0


cdef double power_mean(const Table* table, double p, Py_ssize_t skip) noexcept nogil:
    cdef Py_ssize_t row, count = table.present - (skip >= 0)
    cdef double top = -INFINITY, total = 0
    if count == 0:
        return INFINITY
    if p == 1:
        for row in range(table.size):
            if row != skip and not absent(table, row):
                total += table.best[row]
        return total / count
    for row in range(table.size):
        if row != skip and not absent(table, row):
            top = max(top, table.best[row])
    if p == INFINITY or top == 0 or top == INFINITY:
        return top
    for row in range(table.size):
        if row != skip and not absent(table, row):
            total += pow(table.best[row] / top, p)
    return top * pow(total / count, 1 / p)


cdef double summarize(const Table* table, double p) noexcept nogil:
    return power_mean(table, p, -1)


cdef double changes_without_owner(const Table* table, double p, Py_ssize_t n, double* changes,
                                  double* scratch) noexcept nogil:
    """Each of the n points' references fall back on their second best. scratch holds n values."""
    cdef Py_ssize_t i, row
    cdef double value = summarize(table, p), share = 1.0 / table.present, kept
    cdef double* top = scratch
    for i in range(n):
        changes[i] = 0
    if p == 1:
        for row in range(table.size):
            if table.owner[row] >= 0:
                changes[table.owner[row]] += (table.second[row] - table.best[row]) * share
        return value
    for i in range(n):
        top[i] = value
    for row in range(table.size):
        if table.owner[row] >= 0:
            top[table.owner[row]] = max(top[table.owner[row]], table.second[row])
    if p == INFINITY:
        for i in range(n):
            changes[i] = top[i] - value
        return value
    # Powers are taken relative to each point's largest cost, where they cannot overflow.
    for row in range(table.size):
        i = table.owner[row]
        if i >= 0 and table.second[row] > table.best[row]:
            changes[i] += pow(table.second[row] / top[i], p) - pow(table.best[row] / top[i], p)
    for i in range(n):
        if top[i] == INFINITY:
            changes[i] = INFINITY
        elif changes[i] > 0:
            kept = pow(value / top[i], p)
            if changes[i] * share < kept:
                changes[i] = value * expm1(log1p(changes[i] * share / kept) / p)
            else:
                changes[i] = top[i] * pow(kept + changes[i] * share, 1 / p) - value
    return value


cdef double changes_without_row(const Table* table, double p, double* changes) noexcept nogil:
    """The rows are the points, as in GD: each leaves the mean, and its denominator."""
    cdef Py_ssize_t row, farthest = -1, others = table.present - 1
    cdef double value = summarize(table, p)
    for row in range(table.size):
        changes[row] = 0
        if absent(table, row):
            continue
        if farthest < 0 or table.best[row] > table.best[farthest]:
            farthest = row
        if p == 1:
            changes[row] = (value - table.best[row]) / others
        elif p < INFINITY and value > 0:
            changes[row] = value * expm1(log1p((1 - pow(table.best[row] / value, p)) / others) / p)
    # The farthest point may hold nearly all of the sum, so the rest is summed afresh.
    changes[farthest] = power_mean(table, p, farthest) - value
    return value


cdef double changes_of_larger(double value, double* changes, double other, const double* others,
                              Py_ssize_t n) noexcept nogil:
    """Overwrite `changes` with those of the larger of two indicators."""
    cdef Py_ssize_t i
    cdef double larger = max(value, other)
    for i in range(n):
        changes[i] = max(value - larger + changes[i], other - larger + others[i])
    return larger
