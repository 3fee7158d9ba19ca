from libc.stddef cimport ptrdiff_t
from libc.stdint cimport uint64_t


cdef extern from "kernels.h" nogil:
    enum:
        BLOCK, TILE, FANOUT, MAX_HEIGHT, MAX_CORNER_AXES, MAX_OVERLAP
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

    ctypedef struct Kernels:
        void (*nearest)(
            const CostRule* rule, const PointTree* points, const double* tile, int with_second,
            double enough, double* scratch, TileResult* out) noexcept nogil
        void (*costs)(
            const CostRule* rule, const double* one, int one_is_point, const double* columns,
            ptrdiff_t stride, ptrdiff_t n, ptrdiff_t m, double* out) noexcept nogil
        void (*square_roots)(double* values, ptrdiff_t n) noexcept nogil
        double (*riesz_terms)(
            const double* point, const double* columns, ptrdiff_t stride, ptrdiff_t n,
            ptrdiff_t m, double s, ptrdiff_t skip, double* terms) noexcept nogil
        void (*compare)(
            const double* point, const double* columns, ptrdiff_t stride, ptrdiff_t n,
            ptrdiff_t m, uint64_t* no_worse, uint64_t* no_better) noexcept nogil
        ptrdiff_t (*neighbours)(
            const double* point, const double* columns, ptrdiff_t stride, ptrdiff_t n,
            ptrdiff_t m, ptrdiff_t skip, double* high, double* scratch, int* index) noexcept nogil
        ptrdiff_t (*choose_pivot)(
            const BoxedPoints* points, double* pivot, double* counts) noexcept nogil
        double (*overlap_volume)(const BoxedPoints* points, double* scratch) noexcept nogil
        ptrdiff_t (*relax_row)(
            const double* costs, const double* prices, double offset, double row, ptrdiff_t n,
            double* distance, double* came_from, double* lowest) noexcept nogil
        void (*extremes)(
            const double* values, ptrdiff_t n, double* low, double* high) noexcept nogil
        double (*cut_corners)(
            CornerSet* corners, ptrdiff_t m, const double* rows, int at) noexcept nogil
        void (*push_ranks)(
            const double* columns, ptrdiff_t stride, ptrdiff_t n, ptrdiff_t m,
            double* ranks) noexcept nogil
        ptrdiff_t (*least_two)(
            const double* values, const double* floors, ptrdiff_t n, double* found) noexcept nogil
        void (*count_below)(const double* values, ptrdiff_t n, double* counts) noexcept nogil

    const Kernels* kernels_at_level(int level)
    ptrdiff_t round_up(ptrdiff_t n, ptrdiff_t unit)
    int lowest_bit(uint64_t word)
    int highest_bit(uint64_t word)


cdef const Kernels* kernels() noexcept nogil
