"""A tree of boxes whose points can be removed: they move to infinity, and the boxes stay."""

cimport cython
from libc.math cimport INFINITY

from .indicators cimport build_tree
from .support cimport Arena
from .vector cimport TILE, CostRule, PointTree, TileResult, kernels


@cython.final
cdef class ShrinkingTree(Arena):
    cdef PointTree tree
    cdef const double* points
    cdef Py_ssize_t n, left
    cdef int* point_at
    cdef int* place_of  # -1 once it is removed
    cdef double* tile

    cdef int start(self, const double* points, Py_ssize_t n, Py_ssize_t m) except -1:
        self.points, self.n, self.left, self.tree.m = points, n, n, m
        self.place_of, self.tile = <int*>self.zeros(n, sizeof(int)), self.doubles((TILE + 2) * m)
        return self.rebuild()

    cdef int rebuild(self) except -1 nogil:
        cdef Py_ssize_t i, k, count = 0, m = self.tree.m
        cdef double* rows = self.doubles(self.left * m)
        cdef int* names = self.ints(self.left)
        for i in range(self.n):
            if self.place_of[i] >= 0:
                for k in range(m):
                    rows[count * m + k] = self.points[i * m + k]
                names[count] = <int>i
                count += 1
        self.tree.rows, self.tree.n = rows, count
        self.point_at = build_tree(&self.tree, self)
        for i in range(count):
            self.point_at[i] = names[self.point_at[i]]
            self.place_of[self.point_at[i]] = <int>i
        return 0

    cdef inline double* first_value(self, int point) noexcept nogil:
        return <double*>self.tree.rows + self.place_of[point] * self.tree.m

    cdef int remove(self, int point) except -1 nogil:
        self.first_value(point)[0] = INFINITY
        self.place_of[point] = -1
        self.left -= 1
        return self.rebuild() if 2 * self.left < self.tree.n else 0

    cdef void find_others(self, const CostRule* rule, int point, const double* references,
                          const int* rows, int count, TileResult* found) noexcept nogil:
        """For up to a tile of references, the best cost and its owner, if `point` were removed."""
        cdef Py_ssize_t lane, k, m = self.tree.m
        for lane in range(TILE):
            for k in range(m):
                self.tile[k * TILE + lane] = references[rows[min(lane, count - 1)] * m + k]
        self.first_value(point)[0] = INFINITY
        kernels().distance.nearest(rule, &self.tree, self.tile, True, -INFINITY,
                                   self.tile + m * TILE, found)
        self.first_value(point)[0] = self.points[point * m]
        for lane in range(count):
            found.owner[lane] = self.point_at[<int>found.owner[lane]]
