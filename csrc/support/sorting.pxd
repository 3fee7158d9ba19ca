cdef struct Entry:
    double key
    int index


cdef struct Span:
    int start, size, depth


cdef class Sorter(Arena):
    cdef Entry* entries
    cdef Entry* spare
    cdef int* counts
    cdef Span* pending
    cdef Entry* by_column(self, const double* column, Py_ssize_t n, Py_ssize_t step) noexcept nogil
    cdef Entry* by_rows(self, const double* rows, Py_ssize_t n, Py_ssize_t m,
                        char* repeats) noexcept nogil
    cdef void sort(self, Entry* entries, Py_ssize_t n) noexcept nogil
    cdef int distribute(self, Entry* entries, Span span, int n_pending) noexcept nogil
