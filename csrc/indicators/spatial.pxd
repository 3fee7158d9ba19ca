from .arena cimport Arena
from .simd cimport PointTree


cdef int* spatial_order(const double* rows, Py_ssize_t n, Py_ssize_t m, int group, int max_bits,
                        Arena arena) except NULL nogil
cdef int* build_tree(PointTree* tree, Arena arena) except NULL nogil
