cdef double summarize(const Table* table, double p) noexcept nogil
cdef double changes_without_owner(const Table* table, double p, Py_ssize_t n, double* changes,
                                  double* scratch) noexcept nogil
cdef double changes_without_row(const Table* table, double p, double* changes) noexcept nogil
cdef double changes_of_larger(double value, double* changes, double other, const double* others,
                              Py_ssize_t n) noexcept nogil
