"""A k-d tree whose leaves fit in a sieve.

Cuts fall between unequal values, so equal points share a leaf, and no point dominates one of an
earlier leaf. Each objective is cut in turn, at a quantile of a sample, so units do not matter.
"""

from libc.math cimport INFINITY, nextafter
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from .support cimport Sorter, Worker
from .vector cimport SET_SIZE, Sieve

cdef enum:
    CUT_SAMPLE = 48


cdef struct Cell:
    # Holds order[start:end]. `corner` and `top` bound its ranked points, as those of a sieve do.
    Cell* parent
    Cell* lower
    Cell* upper
    Cell* next_leaf
    Sieve* sieve
    double* corner
    int start, end, top


cdef struct Cutter:
    const double* rows
    Py_ssize_t m, n_leaves
    int* order
    int* spare
    Cell** last_link
    uint64_t random


cdef inline Py_ssize_t random_below(uint64_t* state, Py_ssize_t n) noexcept nogil:
    state[0] = state[0] * 6364136223846793005ULL + 1442695040888963407ULL
    return <Py_ssize_t>((state[0] >> 32) * <uint64_t>n >> 32)


cdef Py_ssize_t move_below(const double* column, Py_ssize_t step, int* order, Py_ssize_t n,
                           double cut, int* spare) noexcept nogil:
    """A stable partition. Returns how many values are below the cut."""
    cdef Py_ssize_t i, count = 0
    cdef int point
    for i in range(n):
        point = order[i]
        order[count] = spare[i - count] = point
        count += column[point * step] < cut
    memcpy(order + count, spare, (n - count) * sizeof(int))
    return count


cdef Py_ssize_t cut_along(Cutter* cutter, int* order, Py_ssize_t n, Py_ssize_t axis,
                          Sorter sorter) noexcept nogil:
    """How many points go first; 0 or n if all have one value."""
    cdef const double* column = cutter.rows + axis
    cdef double[CUT_SAMPLE] sample
    cdef Py_ssize_t i, count, m = cutter.m, leaves = n // (SET_SIZE * 13 // 16) + 1
    cdef Py_ssize_t wanted = CUT_SAMPLE * (leaves // 2) // leaves, below = 0, equal = 0
    for i in range(CUT_SAMPLE):
        sample[i] = column[order[random_below(&cutter.random, n)] * m]
    cdef double cut = sorter.by_column(sample, CUT_SAMPLE, 1)[wanted].key
    cdef double past = nextafter(cut, INFINITY)
    for i in range(CUT_SAMPLE):
        below += sample[i] < cut
        equal += sample[i] == cut
    if below + equal - wanted < wanted - below or below == 0:
        cut, past = past, cut
    count = move_below(column, m, order, n, cut, cutter.spare)
    return count if 0 < count < n else move_below(column, m, order, n, past, cutter.spare)


cdef Cell* make_cells(Cutter* cutter, Cell* parent, int start, int end, Py_ssize_t axis,
                      Sorter sorter, Worker worker) except NULL nogil:
    """A leaf is larger than a sieve only if all its points are equal."""
    cdef Py_ssize_t k, count, m = cutter.m, n = end - start
    cdef Cell* cell = <Cell*>worker.take(1, sizeof(Cell))
    cell[0] = Cell(parent, NULL, NULL, NULL, NULL, worker.doubles(m), start, end, -1)
    for k in range(m):
        cell.corner[k] = INFINITY
    for k in range(m if n > SET_SIZE else 0):
        count = cut_along(cutter, cutter.order + start, n, (axis + k) % m, sorter)
        worker.spend(5 * n)
        if 0 < count < n:
            axis += k + 1
            cell.lower = make_cells(cutter, cell, start, start + <int>count, axis, sorter, worker)
            cell.upper = make_cells(cutter, cell, start + <int>count, end, axis, sorter, worker)
            return cell
    cutter.last_link[0] = cell
    cutter.last_link = &cell.next_leaf
    cutter.n_leaves += 1
    return cell


cdef void widen_bounds(Cell* cell, const Sieve* sieve) noexcept nogil:
    cdef Py_ssize_t k
    while cell != NULL:
        cell.top = max(cell.top, sieve.top)
        for k in range(sieve.m):
            cell.corner[k] = min(cell.corner[k], sieve.corner[k])
        cell = cell.parent
