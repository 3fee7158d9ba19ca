"""Monte Carlo estimates of exclusive volumes, and of the hypervolume as a sum of them.

What a point alone dominates is star-shaped around it. So each sample is a ray from the point to a
uniform place on the far faces of its enclosing box, and scores the exact share of that ray's cone
that is uncovered. This has less variance than hit-or-miss, and never gives 0 for a true volume.
"""

cimport cython
cimport numpy as cnp
from libc.math cimport INFINITY, ceil, ldexp, sqrt
from libc.stdint cimport uint64_t

from .support cimport Entry, Job, Sorter, Stream, Worker, below, seed_stream, uniform
from .vector cimport PRODUCT, TILE, CostRule, PointTree, TileResult, kernels

import numpy as np

cdef enum:
    STRIPES = 16  # copies of the ideal point, for threads to share


@cython.final
cdef class Rays(Job):
    cdef Region region
    cdef PointSet points
    cdef bint earlier_only
    cdef Py_ssize_t first, n_others
    cdef uint64_t seed
    cdef double* samples
    cdef double* volumes
    cdef double* variances

    def __cinit__(self, Region region, uint64_t seed):
        self.region, self.seed, self.n_others = region, seed, region.n
        self.volumes = self.doubles(region.n)
        self.variances = <double*>self.zeros(region.n, sizeof(double))
        self.samples = <double*>self.zeros(region.n, sizeof(double))
        make_point_set(&self.points, region.n, region.m, self)

    cdef int serve(self, Worker worker) except -1:
        """A point that is given no samples gets the volume of its box."""
        cdef Py_ssize_t i, j, k, m = self.region.m
        cdef Exclusive box = Exclusive(worker, self.region.n, m, False)
        cdef double* scaled = worker.doubles(self.region.n * m)
        cdef double* tile = worker.doubles((TILE + 2) * m)
        cdef PointSet others = self.points
        cdef PointTree cutters
        with nogil:
            cutters.rows, cutters.m, cutters.height = scaled, m, 0
            while self.claim(&i):
                i += self.first
                others.n = i if self.earlier_only else self.n_others
                self.volumes[i] = box.enclose(&others, others.rows + i * others.width,
                                              self.region.ref, i)
                worker.spend(others.n * m // 4)
                if box.count <= 0 or self.samples[i] == 0 or self.volumes[i] == INFINITY:
                    continue
                cutters.n = box.count
                for j in range(box.count):
                    for k in range(m):
                        scaled[j * m + k] = max(others.rows[box.index[j] * others.width + k]
                                                - box.low[k], 0.0) / (box.high[k] - box.low[k])
                self.cast(i, &cutters, tile, worker)
        return 0

    cdef int cast(self, Py_ssize_t i, const PointTree* cutters, double* tile,
                  Worker worker) except -1 nogil:
        cdef Py_ssize_t lane, k, _, m = cutters.m
        cdef CostRule rule = CostRule(PRODUCT, 0)
        cdef TileResult found
        cdef Stream stream
        cdef double share, shift = 0, total = 0, squares = 0, count = 0
        seed_stream(&stream, self.seed + <uint64_t>i * <uint64_t>0xD1342543DE82EF95ULL)
        while count < self.samples[i]:
            for k in range(m * TILE):
                tile[k] = 1 / (1 - uniform(&stream))
            for lane in range(TILE):
                tile[below(&stream, m) * TILE + lane] = 1
            kernels().distance.nearest(&rule, cutters, tile, False, -INFINITY, tile + m * TILE,
                                       &found)
            for lane in range(TILE):
                share = 1
                for _ in range(m):
                    share *= min(found.best[lane], 1.0)
                if count == 0:
                    shift = share
                total += share - shift
                squares += (share - shift) * (share - shift)
                count += 1
            worker.spend((cutters.n + 32) * m * 2)
        self.variances[i] = max(squares - total * total / count, 0.0) / (count - 1) / count
        self.samples[i] = self.volumes[i]  # the scale of that variance
        self.volumes[i] *= shift + total / count
        return 0


def estimate_by_parts(cnp.ndarray points, cnp.ndarray ref, double samples, uint64_t seed,
                      int workers):
    """Each point, largest first, adds what the earlier ones leave; samples follow box volumes."""
    cdef Region region = Region(points, ref)
    cdef Py_ssize_t i, k, n = region.n, m = region.m
    cdef double boxes = 0, total = 0, variance = 0
    if n == 0 or region.unbounded:
        return INFINITY if n else 0.0, 0.0
    cdef Rays job = Rays(region, seed)
    cdef Sorter sorter = Sorter(n)
    for i in range(n):
        job.volumes[i] = -1
        for k in range(m):
            job.volumes[i] *= region.ref[k] - region.rows[i * m + k]
    cdef Entry* order = sorter.by_column(job.volumes, n, 1)
    for i in range(n):
        put_point(&job.points, i, region.rows + order[i].index * m)
    job.earlier_only = True
    job.run(n, workers, 0.1 * n * n * m)
    for i in range(n):
        boxes += job.volumes[i]
    if boxes == 0:
        return 0.0, 0.0
    for i in range(n):
        job.samples[i] = ceil(samples * (job.volumes[i] / boxes))
    job.run(n, workers, 0.1 * (n + samples) * n * m)
    for i in range(n):
        total += job.volumes[i]
        variance += job.variances[i] * (job.samples[i] / boxes) ** 2
    return ldexp(total, region.exponent), ldexp(sqrt(variance) * boxes, region.exponent)


def estimate_by_remainder(cnp.ndarray points, cnp.ndarray ref, double samples, uint64_t seed,
                          int workers):
    """The box from the ideal point, less what that point alone would dominate.

    The points must be finite, and all must dominate ref.
    """
    cdef Region region = Region(np.vstack([points, np.tile(points.min(axis=0), (STRIPES, 1))]), ref)
    cdef Py_ssize_t i, k, n = region.n - STRIPES, m = region.m
    cdef Rays job = Rays(region, seed)
    cdef double box = 1, left = 0, variance = 0
    for i in range(region.n):
        put_point(&job.points, i, region.rows + i * m)
        job.samples[i] = ceil(samples / STRIPES)
    job.first = job.n_others = n
    job.run(STRIPES, workers, 0.1 * samples * n * m)
    for k in range(m):
        box *= region.ref[k] - region.rows[n * m + k]
    for i in range(n, region.n):
        left += job.volumes[i] / STRIPES
        variance += job.variances[i] * (job.samples[i] / box / STRIPES) ** 2
    # Slivers that no ray met may still hold about one sample's worth.
    variance += 1 / max(samples, STRIPES * TILE) ** 2
    return ldexp(box - left, region.exponent), ldexp(sqrt(variance) * box, region.exponent)


def estimate_contributions(cnp.ndarray points, cnp.ndarray ref, double samples, uint64_t seed,
                           int workers):
    """Every point gets an equal share of the samples, since small contributions matter most."""
    cdef Region region = Region(points, ref)
    cdef Py_ssize_t i, n = region.n, m = region.m
    cdef Rays job = Rays(region, seed)
    for i in range(n):
        put_point(&job.points, i, region.rows + i * m)
        job.samples[i] = ceil(samples / n)
    job.run(n, workers, 0.1 * (n + samples) * n * m)
    for i in range(n):
        job.variances[i] = sqrt(job.variances[i]) * job.samples[i]
    n = points.shape[0]
    return region.spread(job.volumes, n), region.spread(job.variances, n)
