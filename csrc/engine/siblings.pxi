"""Both children of each crossover, which between them lean to neither side."""

cimport numpy as cnp
from libc.math cimport fabs
from libc.string cimport memcmp, memcpy

from .support cimport Stream, data, new_matrix, uniform


cdef void breed_pair(Variation variation, const double* parents, double* children) noexcept:
    """Two rows in, and two rows out."""
    cdef Py_ssize_t i, n = variation.n_var
    cdef bint upward, crossing = uniform(&variation.stream) < variation.sbx_prob
    cdef double own, other, coin
    cdef Stream before
    memcpy(children, parents, 2 * n * sizeof(double))
    for i in range(n if crossing else 0):
        coin = uniform(&variation.stream)
        if coin >= 0.5:
            continue
        if variation.kinds[i] & KIND_CHOICE:
            children[i], children[n + i] = parents[n + i], parents[i]
            continue
        own, other = variation.scaled(i, parents[i]), variation.scaled(i, parents[n + i])
        if fabs(own - other) > 1e-14 * (variation.end[i] - variation.start[i]):
            before, upward = variation.stream, coin < 0.25
            children[i] = variation.natural(i, variation.cross(i, own, other, upward))
            variation.stream = before  # the same draw, to the other side
            children[n + i] = variation.natural(i, variation.cross(i, own, other, not upward))
    for i in range(2 * n):
        if uniform(&variation.stream) < variation.pm_prob:
            children[i] = variation.changed(i % n, children[i])


def sibling_offspring(Variation variation, cnp.ndarray parents, Py_ssize_t count):
    """Children of consecutive pairs of rows, in turn. Copies are passed over while pairs last."""
    cdef Py_ssize_t k, pair = 0, done = 0, n = variation.n_var, pairs = parents.shape[0] // 2
    cdef cnp.ndarray children = new_matrix(count, n), siblings = new_matrix(2, n)
    cdef const double* mates
    while done < count:
        mates = data(parents) + pair % pairs * 2 * n
        breed_pair(variation, mates, data(siblings))
        for k in range(2):
            if done < count and (pair >= pairs or memcmp(data(siblings) + k * n, mates + k * n,
                                                         n * sizeof(double))):
                memcpy(data(children) + done * n, data(siblings) + k * n, n * sizeof(double))
                done += 1
        pair += 1
    return children
