from libc.stddef cimport ptrdiff_t


cdef extern from "kernels.h" nogil:
    enum:
        MAX_CORNER_AXES, MAX_OVERLAP

    ctypedef struct BoxedPoints:
        const double* rows
        const double* low
        const double* high
        const int* index
        ptrdiff_t n, m, width

    ctypedef struct CornerSet:
        double* columns
        int* definers
        int* vacant
        int* hit
        int* born
        ptrdiff_t stride, used, n_vacant

    ctypedef struct VolumeKernels:
        ptrdiff_t (*neighbours)(
            const double* point, const double* columns, ptrdiff_t stride, ptrdiff_t n,
            ptrdiff_t m, ptrdiff_t skip, double* high, double* scratch, int* index) noexcept nogil
        ptrdiff_t (*choose_pivot)(
            const BoxedPoints* points, double* pivot, double* counts) noexcept nogil
        double (*overlap_volume)(const BoxedPoints* points, double* scratch) noexcept nogil
        double (*cut_corners)(
            CornerSet* corners, ptrdiff_t m, const double* rows, int at) noexcept nogil
        void (*cast_rays)(
            const double* rows, ptrdiff_t n, ptrdiff_t m, ptrdiff_t width, const double* starts,
            const double* slowness, double* lengths) noexcept nogil
