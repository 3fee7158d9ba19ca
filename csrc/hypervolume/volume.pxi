"""Exact hypervolume: sweeps up to five objectives, and beyond them a sum of exclusive volumes."""

cimport cython
cimport numpy as cnp
from libc.math cimport INFINITY, ldexp
from libc.stdint cimport uint64_t

from .support cimport Entry, Job, Sorter, Worker
from .vector cimport MAX_CORNER_AXES, highest_bit, kernels

cdef enum:
    MAX_SWEPT_POINTS = 30_000  # beyond this, slabs gain more from threads than they lose


cdef bint admit(PointSet* live, const double* point, uint64_t* no_worse,
                uint64_t* no_better) noexcept nogil:
    """Add the point to a nondominated set, unless one there is at least as good."""
    cdef Py_ssize_t word, bit, words = (live.n + 63) // 64
    kernels().dominance.compare(point, live.columns, live.stride, live.n, live.m, no_worse,
                                no_better)
    for word in range(words):
        if no_worse[word]:
            return False
    for word in range(words - 1, -1, -1):
        while no_better[word]:
            bit = highest_bit(no_better[word])
            no_better[word] ^= <uint64_t>1 << bit
            live.n -= 1
            put_point(live, 64 * word + bit, live.rows + live.n * live.width)
    put_point(live, live.n, point)
    live.n += 1
    return True


@cython.final
cdef class Slabs(Job):
    """Sweeping the last objective, each point adds what its projection covers anew, up to ref.

    That is the slicing of WFG (While, Bradstreet and Barone, 2012). Each worker keeps its own set
    of the projections that are still nondominated, so the slabs are independent.
    """

    cdef Region region
    cdef Entry* order
    cdef double* slabs

    cdef int serve(self, Worker worker) except -1:
        cdef Py_ssize_t i, swept = 0, n = self.region.n, m = self.region.m
        cdef const double* rows = self.region.rows
        cdef const double* ref = self.region.ref
        cdef Exclusive exclusive = Exclusive.__new__(Exclusive, worker, n, m - 1, False)
        cdef uint64_t* words = <uint64_t*>worker.take(2 * (n // 64 + 1), sizeof(uint64_t))
        cdef PointSet live
        with nogil:
            make_point_set(&live, n, m - 1, worker)
            while self.claim(&i):
                while swept < i:
                    admit(&live, rows + self.order[swept].index * m, words, words + n // 64 + 1)
                    swept += 1
                self.slabs[i] = (ref[m - 1] - self.order[i].key) * exclusive.volume(
                    &live, rows + self.order[i].index * m, ref, -1, INFINITY)
                swept += exclusive.count < 0
        return 0


cdef double sum_of_slabs(Region region, int workers) except? -1:
    cdef Py_ssize_t i, n = region.n, m = region.m
    cdef Sorter sorter = Sorter.__new__(Sorter, n)
    cdef Slabs job = Slabs.__new__(Slabs)
    cdef double total = 0
    job.region, job.slabs = region, job.doubles(n)
    job.order = sorter.by_column(region.rows + m - 1, n, m)
    job.run(n, workers, ldexp(n * (n + 100.0), 2 * <int>min(m, 30) - 11))
    for i in range(n):
        total += job.slabs[i]
    return total


def hypervolume(cnp.ndarray points, cnp.ndarray ref, int workers):
    cdef Region region = Region.__new__(Region, points, ref)
    cdef double low, high, volume
    if region.n == 0:
        return 0.0
    if region.unbounded:
        return INFINITY
    if region.m == 1:
        kernels().extremes(region.rows, region.n, &low, &high)
        volume = region.ref[0] - low
    elif region.m == 2:
        volume = area(region)
    elif region.m == 3:
        volume = volume_3d(region)
    else:
        volume = -1
        if region.m <= MAX_CORNER_AXES + 1 and region.n <= MAX_SWEPT_POINTS:
            volume = swept_volume(region)
        if volume < 0:
            volume = sum_of_slabs(region, workers)
    return ldexp(volume, region.exponent)
