"""Exact hypervolume: sweeps up to seven objectives, and beyond them a sum of exclusive volumes."""

cimport cython
cimport numpy as cnp
from libc.math cimport INFINITY, ldexp
from libc.stdint cimport uint64_t

from .support cimport Entry, Job, Sorter, Worker
from .vector cimport highest_bit, kernels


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
                    worker.spend(live.n * m // 4)
                    swept += 1
                self.slabs[i] = (ref[m - 1] - self.order[i].key) * exclusive.volume(
                    &live, rows + self.order[i].index * m, ref, -1, INFINITY)
                swept += exclusive.count < 0
        return 0


cdef double sum_of_slabs(Region region, Sorter sorter, int workers) except? -1:
    cdef Py_ssize_t i, n = region.n, m = region.m
    cdef Slabs job = Slabs.__new__(Slabs)
    cdef double total = 0
    job.region, job.slabs = region, job.doubles(n)
    job.order = sorter.by_column(region.rows + m - 1, n, m)
    if workers == 1:  # this may be another job's thread, which only its own worker can stop
        job.n_chunks = n
        job.serve(region)
    else:
        job.run(n, workers, ldexp(n * (n + 100.0), 2 * <int>min(m, 30) - 11))
    for i in range(n):
        total += job.slabs[i]
    return total


cdef double plain_volume(Region region, int workers) except? -1:
    """In doubles, of a region whose products cannot overflow."""
    cdef Sorter sorter = Sorter.__new__(Sorter, region.n)
    cdef double low, high, volume = -1
    if region.m == 1:
        kernels().extremes(region.rows, region.n, &low, &high)
        return region.ref[0] - low
    if region.m <= 3:
        with nogil:
            volume = area(region, sorter) if region.m == 2 else volume_3d(region, sorter, False)
    else:
        volume = swept_volume(region, sorter)
    return volume if volume >= 0 else sum_of_slabs(region, sorter, workers)


cdef Wide sum_of_gains(Region region) except *:
    """What each point adds to the earlier ones. Slow, and right for all finite numbers."""
    cdef Py_ssize_t i, m = region.m
    cdef Exclusive exclusive = Exclusive(region, region.n, m, True)
    cdef Wide total = Wide(0, 0)
    cdef PointSet earlier
    cdef double gain
    with nogil:
        make_point_set(&earlier, region.n, m, region)
        for i in range(region.n):
            gain = exclusive.volume(&earlier, region.rows + i * m, region.ref, -1, INFINITY)
            total = wide_sum(total, exclusive.latest(gain))
            put_point(&earlier, earlier.n, region.rows + i * m)
            earlier.n += exclusive.count >= 0
    return total


cdef Wide volume_of(Region region, int workers) except *:
    if region.n == 0 or region.is_unbounded():
        return Wide(INFINITY if region.n else 0, 0)
    if region.n >= MIN_CULLED:
        with nogil:
            cull(region, False)
    cdef double floor = least_sound(region.long_edges())
    cdef double volume = plain_volume(region, workers) if floor < INFINITY else 0
    if volume > floor:
        return widen(volume, 0)
    cdef const double* rows = region.rows
    cdef const double* ref = region.ref
    cdef int64_t exponent = region.rescale()
    volume = plain_volume(region, workers)
    region.rows, region.ref = rows, ref
    # Points that are far out on different axes fill next to nothing of their common box.
    return widen(volume, exponent) if volume > LEAST_SOUND else sum_of_gains(region)


def hypervolume(cnp.ndarray points, cnp.ndarray ref, int workers):
    return narrow(volume_of(Region.__new__(Region, points, ref), workers))


def deviation(cnp.ndarray points, cnp.ndarray reference, cnp.ndarray ref, int workers):
    """1 - HV(points) / HV(reference), though the two may be out of range."""
    cdef Wide part, whole = volume_of(Region(reference, ref), workers)
    if not 0 < whole.mantissa < INFINITY:
        raise ValueError(
            f"the hypervolume of reference is {whole.mantissa:g}; it must be above 0 and finite")
    part = volume_of(Region(points, ref), workers)
    part.exponent -= whole.exponent
    return (whole.mantissa - narrow(part)) / whole.mantissa
