from libc.stddef cimport ptrdiff_t
from libc.stdint cimport uint64_t


cdef extern from "kernels.h" nogil:
    ctypedef struct DominanceKernels:
        void (*compare)(
            const double* point, const double* columns, ptrdiff_t stride, ptrdiff_t n,
            ptrdiff_t m, uint64_t* no_worse, uint64_t* no_better) noexcept nogil
        void (*push_ranks)(
            const double* columns, ptrdiff_t stride, ptrdiff_t n, ptrdiff_t m,
            double* ranks) noexcept nogil
