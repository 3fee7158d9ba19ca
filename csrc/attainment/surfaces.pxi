# What the sweeps in two and three objectives share: the levels wanted, and where their rows go.

from .support cimport Arena, Entry, Sorter, Worker, data, new_matrix, new_vector

cdef enum:
    MAX_CORNERS = 200_000_000


cdef inline cnp.npy_intp* indices(cnp.ndarray array) noexcept nogil:
    return <cnp.npy_intp*>cnp.PyArray_DATA(array)


cdef int check_corner_count(Py_ssize_t count) except -1 nogil:
    if count > MAX_CORNERS:
        with gil:
            raise ValueError(
                f"the attainment surfaces have more than {MAX_CORNERS:,} corners; "
                "ask for fewer percentiles, or thin the runs")
    return 0


cdef class Surfaces(Arena):
    """A sweep counts each wanted level's corners in `sizes`, calls `allocate`, and fills `rows`."""

    cdef const double* points
    cdef const cnp.npy_intp* run_of
    cdef Py_ssize_t n, width
    cdef int n_runs, top
    cdef char* wanted
    cdef Py_ssize_t* sizes
    cdef double** rows
    cdef cnp.ndarray table

    def __cinit__(self, cnp.ndarray points, cnp.ndarray run_of, int n_runs, cnp.ndarray levels,
                  Py_ssize_t width):
        cdef Py_ssize_t i
        self.points, self.run_of, self.n = data(points), indices(run_of), points.shape[0]
        self.n_runs, self.width = n_runs, width
        self.wanted = <char*>self.zeros(n_runs + 1, sizeof(char))
        self.sizes = <Py_ssize_t*>self.zeros(n_runs + 1, sizeof(Py_ssize_t))
        self.rows = <double**>self.zeros(n_runs + 1, sizeof(double*))
        for i in range(levels.shape[0]):
            self.top = <int>indices(levels)[i]
            self.wanted[self.top] = True

    cdef int allocate(self) except -1:
        cdef Py_ssize_t level, total = 0
        for level in range(1, self.top + 1):
            total += self.sizes[level]
        check_corner_count(total)
        self.table = new_matrix(total, self.width)
        self.rows[0] = data(self.table)
        for level in range(1, self.top + 1):
            self.rows[level] = self.rows[level - 1] + self.sizes[level - 1] * self.width
        return 0


def surfaces(cnp.ndarray points, cnp.ndarray run_of, int n_runs, cnp.ndarray levels,
             Py_ssize_t spare_columns=0):
    """The corners of some increasing levels, one after another, and the number in each."""
    cdef Py_ssize_t i, m = points.shape[1]
    cdef Surfaces found = Surfaces(points, run_of, n_runs, levels, m + spare_columns)
    cdef cnp.ndarray sizes = new_vector(levels.shape[0], cnp.NPY_INTP)
    if m == 2:
        sweep_plane(found)
    else:
        SpaceSweep(found).sweep()
    for i in range(levels.shape[0]):
        indices(sizes)[i] = found.sizes[indices(levels)[i]]
    return found.table, sizes
