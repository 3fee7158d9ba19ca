/* The kernels of Pareto dominance. Included by kernels.h. */

/* One objective of a sieve. A value is on level (value - low) scale, or, if scale is 0, on the last
 * level whose edge it reaches. Each level has the bit set of the members on it or below. */
typedef struct {
    double low, high, scale, *edges;
    uint64_t *sets;
} Axis;

/* Distinct points, rows[members[i]], in lexicographic order. Those of a rank below the limit lie
 * above `corner` and rank up to `top`. `ranked` has their bit sets from the least rank up, each with
 * the members of that level or above. */
typedef struct {
    const double *rows;
    int *members, *ranks;
    ptrdiff_t n, m;
    Axis *axes;
    double *corner;
    uint64_t *ranked;
    int base, shift, top;
} Sieve;

/* Up to SET_SIZE points as columns, all above `low`. Ranks are padded to a tile with INFINITY. */
typedef struct {
    double *columns, *low, *ranks;
    ptrdiff_t n, stride;
    int *scratch; /* 2 m */
} Queries;

typedef struct {
    void (*compare)(const double *point, const double *columns, ptrdiff_t stride, ptrdiff_t n,
                    ptrdiff_t m, uint64_t *no_worse, uint64_t *no_better);
    void (*push_ranks)(const double *columns, ptrdiff_t stride, ptrdiff_t n, ptrdiff_t m,
                       double *ranks);
    int (*fill_axis)(Axis *axis, const double *values, ptrdiff_t n);
    void (*rank_members)(Sieve *sieve, const double *columns, ptrdiff_t stride, int limit);
    int (*raise_ranks)(const Sieve *sieve, Queries *queries);
    ptrdiff_t (*keep_covered)(int *listed, ptrdiff_t n, const int *keys, const double *heights,
                              ptrdiff_t size, double *nodes);
} DominanceKernels;
