from .parallel cimport Worker


cdef int ranks_2d(const double* rows, Py_ssize_t n, int limit, int* ranks,
                  Worker worker) except -1
cdef int ranks_3d(const double* rows, Py_ssize_t n, int limit, int* ranks,
                  Worker worker) except -1
