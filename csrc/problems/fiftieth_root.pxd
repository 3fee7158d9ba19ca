cdef void fiftieth_roots(double* y, Py_ssize_t n) noexcept nogil
