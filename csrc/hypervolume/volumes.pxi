"""The exclusive volumes of many points against one set, shared between threads."""

cimport cython
cimport numpy as cnp
from libc.float cimport DBL_MAX
from libc.math cimport ldexp
from libc.string cimport memcpy

from .support cimport Job, Worker, data, new_matrix, view

cdef enum:
    MANY = 48  # dominated points, from which on a difference of two volumes is the quicker
    SAMPLED = 32

cdef double LEAST_SHARE = 1.0 / 1024  # a smaller difference has lost too many digits


cdef Py_ssize_t count_dominated(Exclusive box, const PointSet* others) noexcept nogil:
    """Roughly how many of the points that cut the box lie wholly inside it."""
    cdef Py_ssize_t i, k, count = 0
    cdef const double* row
    cdef bint inside
    for i in range(SAMPLED if box.count >= MANY else 0):
        row, inside = others.rows + box.index[i * box.count // SAMPLED] * others.width, True
        for k in range(box.m):
            inside &= box.low[k] <= row[k]
        count += inside
    return count * box.count // SAMPLED


cdef double inner_volume(cnp.ndarray rows, const double* ref, Worker worker) except -1:
    cdef Region region = Region.__new__(Region, rows, view(ref, 1, rows.shape[1]).reshape(-1))
    region.job = worker.job
    cdef double volume = narrow(volume_of(region, 1))
    worker.spend(region.budget + 100 * rows.shape[0])
    return volume


@cython.final
cdef class Volumes(Job):
    """If `asked` is `region`, each point is measured against the rest."""

    cdef Region region, asked
    cdef PointSet others
    cdef double* volumes
    cdef double whole  # the region's hypervolume, or 0 until it is needed

    def __cinit__(self, Region region, Region asked):
        cdef Py_ssize_t i
        self.region, self.asked = region, asked
        make_point_set(&self.others, region.n, region.m, self)
        for i in range(region.n):
            put_point(&self.others, i, region.rows + i * region.m)
        self.others.n = region.n

    cdef int compute(self, Py_ssize_t count, double* volumes, int workers) except -1:
        self.volumes = volumes
        return self.run(count, workers, self.work(count))

    cdef double work(self, Py_ssize_t count) noexcept:
        return ldexp(count * (self.others.n + 100.0), 2 * <int>min(self.region.m, 30) - 8)

    cdef int serve(self, Worker worker) except -1:
        cdef Py_ssize_t i, dominated, m = self.region.m
        cdef Exclusive exclusive = Exclusive.__new__(Exclusive, worker, self.others.n, m, True)
        cdef bint members = self.asked is self.region
        cdef double box, volume
        with nogil:
            while self.claim(&i):
                box = exclusive.enclose(&self.others, self.asked.rows + i * m, self.region.ref,
                                        i if members else -1)
                dominated, volume = count_dominated(exclusive, &self.others), 0
                if dominated >= MANY and not exclusive.is_wide:
                    with gil:
                        if not members and self.others.n - dominated < exclusive.count:
                            volume = self.by_survivors(exclusive.low, box, worker)
                        if volume == 0:
                            volume = self.by_cutters(exclusive, box, worker)
                self.volumes[i] = volume or exclusive.finish(&self.others, box, DBL_MAX)
        return 0

    cdef double by_cutters(self, Exclusive exclusive, double box, Worker worker) except -1:
        """The box, less what is covered of it. 0 if that difference cannot be trusted."""
        cdef Py_ssize_t i, k, m = self.region.m
        cdef cnp.ndarray clipped = new_matrix(exclusive.count, m)
        cdef double* rows = data(clipped)
        for i in range(exclusive.count):
            for k in range(m):
                rows[i * m + k] = max(self.region.rows[exclusive.index[i] * m + k],
                                      exclusive.low[k])
        cdef double volume = box - inner_volume(clipped, exclusive.high, worker)
        return volume if volume > LEAST_SHARE * box else 0

    cdef double by_survivors(self, const double* point, double box, Worker worker) except -1:
        """The hypervolume with the point, less that without. 0 if that cannot be trusted."""
        cdef Py_ssize_t i, k, count = 1, n = self.region.n, m = self.region.m
        cdef const double* rows = self.region.rows
        cdef cnp.ndarray survivors = new_matrix(n + 1, m)
        cdef double* out = data(survivors)
        cdef bint survives
        if self.whole == 0:
            self.whole = inner_volume(view(rows, n, m), self.region.ref, worker)
        if not LEAST_SOUND < self.whole < box / LEAST_SHARE:
            return 0
        memcpy(out, point, m * sizeof(double))
        for i in range(n):
            survives = False
            for k in range(m):
                out[count * m + k] = rows[i * m + k]
                survives |= rows[i * m + k] < point[k]
            count += survives
        cdef double volume = inner_volume(survivors[:count], self.region.ref, worker) - self.whole
        return volume if LEAST_SHARE * self.whole < volume < DBL_MAX else 0
