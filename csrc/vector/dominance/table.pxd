from libc.stddef cimport ptrdiff_t
from libc.stdint cimport uint64_t


cdef extern from "kernels.h" nogil:
    ctypedef struct Axis:
        double low, high, scale
        double* edges
        uint64_t* sets

    ctypedef struct Sieve:
        const double* rows
        int* members
        int* ranks
        ptrdiff_t n, m
        Axis* axes
        double* corner
        uint64_t* ranked
        int base, shift, top

    ctypedef struct Queries:
        double* columns
        double* low
        double* ranks
        ptrdiff_t n, stride
        int* scratch

    ctypedef struct DominanceKernels:
        void (*compare)(
            const double* point, const double* columns, ptrdiff_t stride, ptrdiff_t n,
            ptrdiff_t m, uint64_t* no_worse, uint64_t* no_better) noexcept nogil
        void (*push_ranks)(
            const double* columns, ptrdiff_t stride, ptrdiff_t n, ptrdiff_t m,
            double* ranks) noexcept nogil
        int (*fill_axis)(Axis* axis, const double* values, ptrdiff_t n) noexcept nogil
        void (*rank_members)(
            Sieve* sieve, const double* columns, ptrdiff_t stride, int limit) noexcept nogil
        int (*raise_ranks)(const Sieve* sieve, Queries* queries) noexcept nogil
        ptrdiff_t (*keep_covered)(
            int* listed, ptrdiff_t n, const int* keys, const double* heights, ptrdiff_t size,
            double* nodes) noexcept nogil
