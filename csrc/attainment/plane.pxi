# Two objectives: a sweep along x that keeps each run's least y in a sorted list, whose t-th entry
# is the height of level t. A point moves only the entries that it overtakes, so all levels take
# O(n log n) plus the number of their corners.

from libc.math cimport NAN
from libc.string cimport memmove


cdef class Heights(Arena):
    cdef double* of_run  # NaN until the run's first point
    cdef double* ordered
    cdef int size

    def __cinit__(self, int n_runs):
        cdef int run
        self.of_run, self.ordered = self.doubles(n_runs), self.doubles(n_runs)
        for run in range(n_runs):
            self.of_run[run] = NAN

    cdef int count_below(self, double y, bint or_equal) noexcept nogil:
        cdef int middle, low = 0, high = self.size
        while low < high:
            middle = (low + high) // 2
            if self.ordered[middle] < y or (or_equal and self.ordered[middle] == y):
                low = middle + 1
            else:
                high = middle
        return low

    cdef int lower(self, Py_ssize_t run, double y, int* first) noexcept nogil:
        """Takes in a point. Returns the end of the entries that moved, which begin at `first`."""
        cdef int last = self.size
        cdef double before = self.of_run[run]
        first[0] = 0
        if before <= y:
            return 0
        first[0] = self.count_below(y, True)
        if before == before:
            last = self.count_below(before, False)
        else:
            self.size += 1
        memmove(self.ordered + first[0] + 1, self.ordered + first[0],
                (last - first[0]) * sizeof(double))
        self.ordered[first[0]] = self.of_run[run] = y
        return last + 1


cdef int trace_plane(Surfaces found, const Entry* by_x, bint fill) except -1:
    cdef Worker worker = Worker()
    cdef Heights heights = Heights(found.n_runs)
    cdef double* last_x = worker.doubles(found.top + 1)
    cdef double* last_y = worker.doubles(found.top + 1)
    cdef double* row
    cdef double x, y
    cdef Py_ssize_t i, point
    cdef int level, first, end
    with nogil:
        for level in range(found.top + 1):
            last_x[level], last_y[level], found.sizes[level] = NAN, NAN, 0
        for i in range(found.n):
            x, point = by_x[i].key, by_x[i].index
            end = heights.lower(found.run_of[point], found.points[2 * point + 1], &first)
            for level in range(first + 1, min(end, found.top) + 1):
                y = heights.ordered[level - 1]
                if not found.wanted[level] or y == last_y[level]:
                    continue
                # A corner at the same x replaces the one before.
                found.sizes[level] += x != last_x[level]
                last_x[level], last_y[level] = x, y
                if fill:
                    row = found.rows[level] + (found.sizes[level] - 1) * found.width
                    row[0], row[1] = x, y
            worker.spend(30 + 3 * (end - first))
    return 0


cdef int sweep_plane(Surfaces found) except -1:
    cdef Sorter sorter = Sorter(found.n)
    cdef const Entry* by_x = sorter.by_column(found.points, found.n, 2)
    trace_plane(found, by_x, False)
    found.allocate()
    return trace_plane(found, by_x, True)
