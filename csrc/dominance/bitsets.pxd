from .parallel cimport Worker


cdef int ranks_by_bitsets(const double* rows, Py_ssize_t n, Py_ssize_t m, int limit, int* ranks,
                          Worker worker, int workers) except -1
