/* The kernels of Pareto dominance. Included by kernels.h. */

typedef struct {
    void (*compare)(const double *point, const double *columns, ptrdiff_t stride, ptrdiff_t n,
                    ptrdiff_t m, uint64_t *no_worse, uint64_t *no_better);
    void (*push_ranks)(const double *columns, ptrdiff_t stride, ptrdiff_t n, ptrdiff_t m,
                       double *ranks);
} DominanceKernels;
