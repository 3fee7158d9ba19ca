/* The vector kernels as Cython sees them: one table of functions for each instruction set.
 *
 * "Rows" hold one vector after another. "Columns" hold coordinate k of vector i at
 * [k * stride + i]; kernels read and write them in whole tiles, so stride is a multiple of TILE.
 */
#ifndef PYINDICATORS_KERNELS_H
#define PYINDICATORS_KERNELS_H

#include <stddef.h>
#include <stdint.h>

enum {
    BLOCK = 8,      /* sums and products run over this many lanes at every level, in one order */
    TILE = 16,      /* references that are compared with a point at once */
    FANOUT = 8,     /* children of a node of the box tree */
    MAX_HEIGHT = 11,
    MAX_CORNER_AXES = 4,
    MAX_OVERLAP = 10 /* most points that inclusion-exclusion takes */
};

/* The cost of point a for reference z. Kinds up to RATIO can be bounded over a box. */
enum {
    SQUARED,           /* sum (a - z)^2 */
    SQUARED_PLUS,      /* sum max(a - z, 0)^2 */
    DIFFERENCE,        /* max (a - z) */
    RATIO,             /* max (a / z), both positive */
    PRODUCT,           /* max (a z) */
    DOT,               /* sum (a z) */
    PRODUCT_PLUS_DOT,  /* max (a z) + parameter sum (a z) */
    PRODUCT_PLUS_SUM,  /* max (a z) + parameter sum a */
    BOUNDARY,          /* |a.z| + parameter |a - |a.z| z|, z of unit length */
    ANGLE              /* |a| / cos(a, z)^parameter, z of unit length */
};

typedef struct {
    int kind;
    double parameter;
} CostRule;

/* Points as plain rows (height 0), or as a tree of boxes whose level 0 is the points themselves.
 * A node holds, for each coordinate, the FANOUT low ends and then the FANOUT high ends. */
typedef struct {
    const double *rows;
    ptrdiff_t n, m;
    int height;
    const double *nodes[MAX_HEIGHT];
    ptrdiff_t boxes[MAX_HEIGHT];
} PointTree;

typedef struct {
    double best[TILE], second[TILE], owner[TILE];
} TileResult;

/* The points rows[index[0..n)] seen inside the box [low, high). Rows, low and high are padded to
 * `width`, a multiple of BLOCK, with 0, 0 and 1. */
typedef struct {
    const double *rows, *low, *high;
    const int *index;
    ptrdiff_t n, m, width;
} BoxedPoints;

/* Upper corners, negated, as columns; a vacant slot holds INFINITY. For each axis a corner names,
 * by its offset, the row that bounds it there. `hit` and `born` are scratch, of `stride` values. */
typedef struct {
    double *columns;
    int *definers, *vacant, *hit, *born;
    ptrdiff_t stride, used, n_vacant;
} CornerSet;

typedef struct {
    void (*nearest)(const CostRule *rule, const PointTree *points, const double *tile,
                    int with_second, double enough, double *scratch, TileResult *out);
    void (*costs)(const CostRule *rule, const double *one, int one_is_point, const double *columns,
                  ptrdiff_t stride, ptrdiff_t n, ptrdiff_t m, double *out);
    void (*square_roots)(double *values, ptrdiff_t n);
    double (*riesz_terms)(const double *point, const double *columns, ptrdiff_t stride,
                          ptrdiff_t n, ptrdiff_t m, double s, ptrdiff_t skip, double *terms);
    void (*compare)(const double *point, const double *columns, ptrdiff_t stride, ptrdiff_t n,
                    ptrdiff_t m, uint64_t *no_worse, uint64_t *no_better);
    ptrdiff_t (*neighbours)(const double *point, const double *columns, ptrdiff_t stride,
                            ptrdiff_t n, ptrdiff_t m, ptrdiff_t skip, double *high,
                            double *scratch, int *index);
    ptrdiff_t (*choose_pivot)(const BoxedPoints *points, double *pivot, double *counts);
    double (*overlap_volume)(const BoxedPoints *points, double *scratch);
    ptrdiff_t (*relax_row)(const double *costs, const double *prices, double offset, double row,
                           ptrdiff_t n, double *distance, double *from, double *lowest);
    void (*extremes)(const double *values, ptrdiff_t n, double *low, double *high);
    double (*cut_corners)(CornerSet *set, ptrdiff_t m, const double *rows, int at);
    void (*push_ranks)(const double *columns, ptrdiff_t stride, ptrdiff_t n, ptrdiff_t m,
                       double *ranks);
    ptrdiff_t (*least_two)(const double *values, const double *floors, ptrdiff_t n, double *found);
    void (*count_below)(const double *values, ptrdiff_t n, double *counts);
} Kernels;

/* Levels are 0 (portable), 1 (AVX2) and 2 (AVX-512). NULL if this processor lacks the level. */
const Kernels *kernels_at_level(int level);

static inline ptrdiff_t round_up(ptrdiff_t n, ptrdiff_t unit) {
    return (n + unit - 1) / unit * unit;
}

#if defined(__GNUC__)
static inline int lowest_bit(uint64_t word) { return __builtin_ctzll(word); }
static inline int highest_bit(uint64_t word) { return 63 - __builtin_clzll(word); }
#else
#include <intrin.h>
static inline int lowest_bit(uint64_t word) {
    unsigned long bit;
    _BitScanForward64(&bit, word);
    return (int)bit;
}
static inline int highest_bit(uint64_t word) {
    unsigned long bit;
    _BitScanReverse64(&bit, word);
    return (int)bit;
}
#endif

#endif
