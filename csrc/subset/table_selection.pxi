"""Subset selection by removing the least contributor to a best-cost indicator, again and again.

A contribution only grows as other points go, so an old one is a lower bound, and only the least
is brought up to date (Minoux's lazy greedy method, 1978). O(m n size) time, typically,
and far less with a tree of boxes.
"""

cimport numpy as cnp
from libc.math cimport INFINITY

from .indicators cimport (
    BEST_AND_SECOND,
    Cost,
    Nearest,
    Range,
    nearest_in_range,
    range_of,
    summarize,
)
from .support cimport data, new_vector
from .vector cimport DIFFERENCE, LENGTH, LENGTH_PLUS, SQUARED, CostRule

from numpy import ldexp

cdef enum:
    MAX_TREE_OBJECTIVES = 5


def shrink_by_table(Cost cost, cnp.ndarray points, cnp.ndarray references, double p,
                    Py_ssize_t size, int workers=1):
    """Flags of the `size` ≥ 1 points left, for p of 1 or inf.

    Ties go by the contribution at p = 1, then to the later point.
    """
    cdef Py_ssize_t i, n = points.shape[0], m = points.shape[1], rows = references.shape[0]
    cdef Range range_ = range_of(cost, data(points), n * m, data(references), rows * m)
    if range_.exponent:
        points, references = ldexp(points, -range_.exponent), ldexp(references, -range_.exponent)
    cdef Nearest found = nearest_in_range(cost, range_, data(points), n, data(references), rows, m,
                                          BEST_AND_SECOND, workers)
    cdef Survivors kept = Survivors.__new__(Survivors)
    cdef Candidate* heap = <Candidate*>kept.take(n, sizeof(Candidate))
    cdef cnp.ndarray result = new_vector(n, cnp.NPY_BOOL)
    cdef double level = summarize(&found.table, p) if p == INFINITY else INFINITY
    cdef int point
    kept.cost, kept.rule, kept.table = cost, cost.rule, found.table
    kept.references, kept.m = data(references), m
    if range_.huge or range_.tiny:
        kept.rule = CostRule(LENGTH if cost.rule.kind == SQUARED else LENGTH_PLUS, 1)
    elif cost.rule.kind <= DIFFERENCE and m <= MAX_TREE_OBJECTIVES and n > WORTH_A_TREE:
        kept.tree = ShrinkingTree.__new__(ShrinkingTree)
        kept.tree.start(data(points), n, m)
    kept.start(data(points), n)
    with nogil:
        for i in range(n - 1, -1, -1):
            heap[i] = kept.candidate(<int>i, level)
            sink(heap, n, i)
        while kept.left > size:
            point = heap[0].point
            kept.find_runners_up(point)
            heap[0] = kept.candidate(point, level)
            sink(heap, kept.left, 0)
            if heap[0].point == point:
                level = heap[0].level
                kept.remove(point)
                heap[0] = heap[kept.left]
                sink(heap, kept.left, 0)
            kept.spend(200)
    for i in range(n):
        (<cnp.npy_bool*>cnp.PyArray_DATA(result))[i] = kept.slot_of[i] >= 0
    return result
