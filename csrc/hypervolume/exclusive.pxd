from .support cimport Arena, Worker


cdef struct PointSet:
    # The same points twice: as columns, and as rows padded with zeros to a whole number of blocks.
    double* columns
    double* rows
    Py_ssize_t n, m, stride, width


cdef int make_point_set(PointSet* points, Py_ssize_t capacity, Py_ssize_t m,
                        Arena arena) except -1 nogil
cdef void put_point(PointSet* points, Py_ssize_t at, const double* point) noexcept nogil


cdef class Exclusive(Arena):
    cdef Worker worker
    cdef Py_ssize_t m, width, depth, count
    cdef double tolerance, floor
    cdef bint is_wide  # whether `total` holds the latest result
    cdef Wide total
    cdef double* low
    cdef double* high
    cdef double* reach  # the enclosing box's high corner; `low` and `high` move as it is split
    cdef double* apex  # and its low corner
    cdef double* shares  # a box from -1 to 0, and a few rows in it
    cdef double* scratch
    cdef int* index
    cdef char* frames
    cdef size_t frame_size
    cdef double enclose(self, const PointSet* others, const double* point, const double* ref,
                        Py_ssize_t skip) noexcept nogil
    cdef double volume(self, const PointSet* others, const double* point, const double* ref,
                       Py_ssize_t skip, double give_up) except -1 nogil
    cdef double finish(self, const PointSet* others, double box, double give_up) except -1 nogil
    cdef Wide latest(self, double volume) noexcept nogil
    cdef double key(self, double volume) noexcept nogil
    cdef double uncovered_3d(self, const double* rows) noexcept nogil
