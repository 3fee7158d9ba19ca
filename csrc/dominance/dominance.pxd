from .support cimport Worker


cdef int* first_fronts(const double* rows, Py_ssize_t n, Py_ssize_t m, int count, bint keep_copies,
                       Worker worker, int workers) except NULL
