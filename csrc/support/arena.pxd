cdef class Arena:
    cdef void* newest
    cdef char* spare_room  # what is left of the last block for small requests
    cdef size_t spare_size
    cdef void* take(self, Py_ssize_t count, size_t size) except NULL nogil
    cdef void* zeros(self, Py_ssize_t count, size_t size) except NULL nogil
    cdef double* doubles(self, Py_ssize_t count) except NULL nogil
    cdef int* ints(self, Py_ssize_t count) except NULL nogil
    cdef double* columns(self, const double* rows, Py_ssize_t n, Py_ssize_t m) except NULL nogil
