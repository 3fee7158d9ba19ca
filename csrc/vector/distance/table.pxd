from libc.stddef cimport ptrdiff_t


cdef extern from "kernels.h" nogil:
    enum:
        FANOUT, MAX_HEIGHT
    enum:
        SQUARED, SQUARED_PLUS, DIFFERENCE, RATIO, PRODUCT, DOT
        PRODUCT_PLUS_DOT, PRODUCT_PLUS_SUM, BOUNDARY, ANGLE

    ctypedef struct CostRule:
        int kind
        double parameter

    ctypedef struct PointTree:
        const double* rows
        ptrdiff_t n, m
        int height
        const double* nodes[MAX_HEIGHT]
        ptrdiff_t boxes[MAX_HEIGHT]

    ctypedef struct TileResult:
        double best[TILE]
        double second[TILE]
        double owner[TILE]

    ctypedef struct DistanceKernels:
        void (*nearest)(
            const CostRule* rule, const PointTree* points, const double* tile, int with_second,
            double enough, double* scratch, TileResult* out) noexcept nogil
        void (*costs)(
            const CostRule* rule, const double* one, int one_is_point, const double* columns,
            ptrdiff_t stride, ptrdiff_t n, ptrdiff_t m, double* out) noexcept nogil
        double (*riesz_terms)(
            const double* point, const double* columns, ptrdiff_t stride, ptrdiff_t n,
            ptrdiff_t m, double s, ptrdiff_t skip, double* terms) noexcept nogil
