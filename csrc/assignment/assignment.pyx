"""Linear assignment by shortest augmenting paths (Jonker and Volgenant, 1987; Crouse, 2016).

O(n² size) time at worst for n rows and size >= n columns, and O(size) memory.
"""

cimport cython
cimport numpy as cnp
from libc.math cimport INFINITY, NAN
from libc.string cimport memcpy

from .support cimport Worker, data, new_vector
from .vector cimport kernels

cnp.import_array()


@cython.final
cdef class Matching(Worker):
    cdef const double* costs
    cdef Py_ssize_t n, size
    cdef double* prices
    cdef double* unreached  # copying these is quicker than a loop that fills
    cdef double* distance
    cdef double* came_from
    cdef double* settled_at
    cdef int* settled
    cdef int* row_of
    cdef cnp.npy_intp* column_of

    cdef Py_ssize_t free_column_at(self, Py_ssize_t column, double lowest) noexcept nogil:
        """Prefer a free column among equals, or tied costs would make every path long."""
        cdef Py_ssize_t j
        for j in range(column, self.size):
            if self.distance[j] == lowest and self.row_of[j] < 0:
                return j
        return column

    cdef int augment(self, Py_ssize_t start) except -1 nogil:
        cdef Py_ssize_t j, column, row = start, count = 0, size = self.size
        cdef double lowest, offset = 0
        memcpy(self.distance, self.unreached, size * sizeof(double))
        while True:
            column = kernels().relax_row(self.costs + row * size, self.prices, offset, row, size,
                                         self.distance, self.came_from, &lowest)
            if column < 0:
                with gil:
                    raise ValueError("cost has no complete assignment without forbidden entries")
            if count and lowest == self.settled_at[count - 1] and self.row_of[column] >= 0:
                column = self.free_column_at(column, lowest)
            self.spend(size)
            row = self.row_of[column]
            if row < 0:
                break
            self.settled[count], self.settled_at[count] = <int>column, lowest
            count += 1
            self.distance[column] = NAN
            offset = lowest - (self.costs[row * size + column] - self.prices[column])
        for j in range(count):
            self.prices[self.settled[j]] -= lowest - self.settled_at[j]
        while row != start:
            row = <Py_ssize_t>self.came_from[column]
            self.row_of[column] = <int>row
            self.column_of[row], column = column, self.column_of[row]
        return 0


def assign_rows(cnp.ndarray costs):
    """The column of each row, for a matrix with no more rows than columns."""
    cdef Py_ssize_t i, n = costs.shape[0], size = costs.shape[1]
    cdef cnp.ndarray result = new_vector(n, cnp.NPY_INTP)
    cdef Matching matching = Matching()
    matching.costs, matching.n, matching.size = data(costs), n, size
    matching.column_of = <cnp.npy_intp*>cnp.PyArray_DATA(result)
    matching.prices = <double*>matching.zeros(size, sizeof(double))
    matching.came_from = <double*>matching.zeros(size, sizeof(double))
    matching.distance, matching.settled_at = matching.doubles(size), matching.doubles(n)
    matching.settled, matching.row_of = matching.ints(n), matching.ints(size)
    matching.unreached = matching.doubles(size)
    with nogil:
        for i in range(size):
            matching.row_of[i], matching.unreached[i] = -1, INFINITY
        for i in range(n):
            matching.augment(i)
    return result
