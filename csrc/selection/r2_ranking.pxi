"""R2 ranking (Hernández Gómez and Coello Coello, 2017, Algorithm 2), without the sorts.

Only the first few places of each order can matter: O(m n size) time for each function.
"""

cimport numpy as cnp
from libc.math cimport INFINITY

from .indicators cimport Cost
from .support cimport Entry, Worker, data, new_vector
from .vector cimport TILE, kernels, round_up


cdef void place_best(const double* costs, Py_ssize_t n, Py_ssize_t depth, Entry* best,
                     cnp.npy_intp* ranks) noexcept nogil:
    """Lower the ranks of the `depth` cheapest points to their places. Ties go to the earlier."""
    cdef Py_ssize_t i, at, count = 0
    cdef double bar = INFINITY
    for i in range(n):
        if costs[i] < bar:
            count = min(count + 1, depth)
            at = count - 1
            while at and costs[i] < best[at - 1].key:
                best[at] = best[at - 1]
                at -= 1
            best[at] = Entry(costs[i], <int>i)
            if count == depth:
                bar = best[depth - 1].key
    for at in range(count):
        ranks[best[at].index] = min(ranks[best[at].index], at)


def r2_ranks(cnp.ndarray points, functions, Py_ssize_t depth):
    """Each point's best place, from 0, for any (cost, references); `depth` if it is no better."""
    cdef Py_ssize_t j, n = points.shape[0], m = points.shape[1], stride = round_up(n, TILE)
    cdef cnp.ndarray references, result = new_vector(n, cnp.NPY_INTP)
    cdef cnp.npy_intp* ranks = <cnp.npy_intp*>cnp.PyArray_DATA(result)
    cdef Worker worker = Worker()
    cdef double* columns = worker.columns(data(points), n, m)
    cdef double* warped = worker.doubles(stride * m)
    cdef double* costs = worker.doubles(stride)
    cdef Entry* best = <Entry*>worker.take(depth, sizeof(Entry))
    cdef const double* rows
    cdef Cost cost
    result += depth
    for cost, references in functions:
        rows = data(references)
        with nogil:
            cost.warp(columns, stride * m, warped)
            for j in range(references.shape[0]):
                kernels().distance.costs(&cost.rule, rows + j * m, False, warped, stride, n, m,
                                         costs)
                place_best(costs, n, depth, best, ranks)
                worker.spend(n * m)
    return result
