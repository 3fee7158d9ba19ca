"""Exclusive hypervolumes: of every point, of the least contributor, and of candidates."""

cimport cython
cimport numpy as cnp
from libc.math cimport INFINITY, ldexp

from .support cimport Entry, Job, Sorter, Worker

import numpy as np


@cython.final
cdef class Volumes(Job):
    """The exclusive volume of the region's points from `first` on, against its first `others`."""

    cdef Region region
    cdef PointSet others
    cdef Py_ssize_t first
    cdef double* volumes
    cdef Entry* order
    cdef bint bounds_only

    def __cinit__(self, Region region, Py_ssize_t others, Py_ssize_t first):
        cdef Py_ssize_t i
        self.region, self.first = region, first
        self.volumes = <double*>self.zeros(region.n, sizeof(double))
        make_point_set(&self.others, others, region.m, self)
        for i in range(others):
            put_point(&self.others, i, region.rows + i * region.m)
        self.others.n = others

    cdef int serve(self, Worker worker) except -1:
        """With an order, only the least volume has to be right."""
        cdef Py_ssize_t i, m = self.region.m
        cdef Exclusive exclusive = Exclusive.__new__(Exclusive, worker, self.others.n, m, True)
        cdef const double* point
        cdef double least = INFINITY
        with nogil:
            while self.claim(&i):
                i = self.first + i if self.order == NULL else self.order[i].index
                point = self.region.rows + i * m
                if self.bounds_only:
                    self.volumes[i] = exclusive.enclose(&self.others, point, self.region.ref, i)
                    worker.spend(self.others.n * m // 4)
                    continue
                self.volumes[i] = exclusive.volume(&self.others, point, self.region.ref, i, least)
                if self.order != NULL:
                    least = min(least, self.volumes[i])
        return 0

    cdef int compute(self, int workers) except -1:
        cdef Py_ssize_t count = self.region.n - self.first
        return self.run(count, workers,
                        ldexp(count * (self.others.n + 100.0), 2 * <int>min(self.region.m, 30) - 8))


cdef inline bint can_sweep(Region region) noexcept:
    return 2 <= region.m <= 3 and region.n > 0 and not region.unbounded


def contributions(cnp.ndarray points, cnp.ndarray ref, int workers):
    cdef Region region = Region.__new__(Region, points, ref)
    cdef Volumes job
    cdef double* volumes
    if can_sweep(region):
        volumes = region.doubles(region.n)
        if region.m == 2:
            contributions_2d(region, volumes)
        else:
            contributions_3d(region, volumes)
    else:
        job = Volumes(region, region.n, 0)
        job.compute(workers)
        volumes = job.volumes
    return region.spread(volumes, points.shape[0])


def least_contributor(cnp.ndarray points, cnp.ndarray ref, int workers):
    """Small boxes go first, and a point is dropped once its volume passes the least so far."""
    cdef Region region = Region.__new__(Region, points, ref)
    if can_sweep(region):
        return int(contributions(points, ref, workers).argmin())
    cdef Sorter sorter = Sorter(region.n)
    cdef Volumes job = Volumes(region, region.n, 0)
    job.bounds_only = True
    job.compute(1)
    job.order = sorter.by_column(job.volumes, region.n, 1)
    job.bounds_only = False
    # A box of no volume settles it, and such points have no volume of their own either.
    if region.n == points.shape[0] and job.order[0].key > 0:
        job.compute(workers)
    region.exponent = 0  # only the order matters, and true volumes may be out of range
    return int(region.spread(job.volumes, points.shape[0]).argmin())


def improvements(cnp.ndarray points, cnp.ndarray candidates, cnp.ndarray ref, int workers):
    cdef cnp.ndarray joined = np.concatenate((points, candidates))
    cdef Region region = Region(joined, ref)
    cdef Py_ssize_t front = 0
    while front < region.n and region.source[front] < points.shape[0]:
        front += 1
    cdef Volumes job = Volumes(region, front, front)
    job.compute(workers)
    return region.spread(job.volumes, joined.shape[0])[points.shape[0]:].copy()
