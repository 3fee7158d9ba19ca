"""The best-and-second-best table of Falcón-Cardona and Coello Coello (GECCO 2018).

O(m n size) time at worst, and O(m (n + size)) memory: the cost matrix is never stored.
"""

cimport cython
from libc.math cimport INFINITY

from .support cimport Worker
from .vector cimport RATIO, TILE, TileResult, kernels

cdef enum:
    CHUNK = 16 * TILE


@cython.final
cdef class Nearest(Job):
    cdef double fill_tile(self, Py_ssize_t first, double enough, double* scratch) noexcept nogil:
        """Fill a tile of the table, and return its largest best cost."""
        cdef Py_ssize_t lane, k, row, m = self.tree.m, count = min(TILE, self.table.size - first)
        cdef Py_ssize_t[TILE] rows
        cdef TileResult found
        cdef double largest = -INFINITY
        for lane in range(TILE):
            row = first + min(lane, count - 1)
            rows[lane] = row if self.reference_order == NULL else self.reference_order[row]
        for k in range(m):
            for lane in range(TILE):
                scratch[k * TILE + lane] = self.references[rows[lane] * m + k]
        kernels().distance.nearest(&self.cost.rule, &self.tree, scratch,
                                   self.need == BEST_AND_SECOND, enough, scratch + m * TILE, &found)
        for lane in range(count):
            self.table.best[rows[lane]] = found.best[lane]
        if self.need == LARGEST_BEST:
            for lane in range(count):
                largest = max(largest, found.best[lane])
        elif self.need == BEST_AND_SECOND:
            for lane in range(count):
                row = <Py_ssize_t>found.owner[lane]
                self.table.second[rows[lane]] = found.second[lane]
                self.table.owner[rows[lane]] = self.point_order[row] if self.tree.height else row
        return largest

    cdef int serve(self, Worker worker) except -1:
        cdef double* scratch = worker.doubles((TILE + 2) * self.tree.m)
        cdef double enough = -INFINITY
        cdef Py_ssize_t chunk, first
        with nogil:
            while self.claim(&chunk):
                first = chunk * CHUNK
                while first < min((chunk + 1) * CHUNK, self.table.size):
                    enough = max(enough, self.fill_tile(first, enough, scratch))
                    first += TILE
                    worker.spend(self.tree.n * self.tree.m)
        return 0


cdef bint tree_pays(Py_ssize_t n, Py_ssize_t size, Py_ssize_t m) noexcept:
    """Ordering both sets has to be won back, and boxes prune less with every objective."""
    return m <= 12 and <double>n * size / (n + size) > 48 + (<Py_ssize_t>4 << m)


cdef Nearest nearest(Cost cost, const double* points, Py_ssize_t n, const double* references,
                     Py_ssize_t size, Py_ssize_t m, Need need, int workers):
    cdef Nearest job = Nearest.__new__(Nearest)
    cdef double* warped
    job.cost, job.need, job.references = cost, need, references
    job.tree.rows, job.tree.n, job.tree.m = points, n, m
    job.table = Table(job.doubles(size), NULL, NULL, size, size)
    if need == BEST_AND_SECOND:
        job.table.second = job.doubles(size)
        job.table.owner = job.ints(size)
    if cost.warp_kind != AS_GIVEN:
        warped = job.doubles(n * m)
        cost.warp(points, n * m, warped)
        job.tree.rows = warped
    # Early exits make the plain scan cheaper when only the largest cost is needed.
    if cost.rule.kind <= RATIO and tree_pays(n // 2 if need == LARGEST_BEST else n, size, m):
        with nogil:
            job.point_order = build_tree(&job.tree, job)
            job.reference_order = spatial_order(references, size, m, TILE, 5, job)
    job.run((size + CHUNK - 1) // CHUNK, workers,
            size * (8.0 * m if job.tree.height else 0.1 * n * m))
    cost.finish(job.table.best, size)
    if need == BEST_AND_SECOND:
        cost.finish(job.table.second, size)
    return job
