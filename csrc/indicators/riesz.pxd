cdef int riesz_row_sums(const double* rows, Py_ssize_t n, Py_ssize_t m, double s, int workers,
                        double* sums) except -1
