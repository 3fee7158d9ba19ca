/* Weak dominance between one point and a set of columns, as bit sets. Bits from n on are zero. */

KERNEL void compare(const double *point, const double *columns, ptrdiff_t stride, ptrdiff_t n,
                    ptrdiff_t m, uint64_t *no_worse, uint64_t *no_better) {
    for (ptrdiff_t first = 0; first < n; first += 64) {
        uint64_t below = 0, above = 0;
        for (int at = 0; at < 64 && first + at < n; at += TILE) {
            const double *tile = columns + first + at;
            mask low[TILE_VECS], high[TILE_VECS];
            EACH(v, TILE_VECS) low[v] = high[v] = at_most(splat(0), splat(0));
            for (ptrdiff_t k = 0; k < m; k++) EACH(v, TILE_VECS) {
                vec other = load(tile + k * stride + v * LANES);
                low[v] = both(low[v], at_most(other, splat(point[k])));
                high[v] = both(high[v], at_most(splat(point[k]), other));
            }
            EACH(v, TILE_VECS) {
                below |= (uint64_t)bits(low[v]) << (at + v * LANES);
                above |= (uint64_t)bits(high[v]) << (at + v * LANES);
            }
        }
        uint64_t present = n - first < 64 ? ((uint64_t)1 << (n - first)) - 1 : ~(uint64_t)0;
        no_worse[first / 64] = below & present;
        no_better[first / 64] = above & present;
    }
}

/* Raises the ranks of a tile to `rank` where the point at `by` is no worse. */
INLINE void raise_tile(vec *tile, double rank, const double *by, const double *columns,
                       ptrdiff_t stride, ptrdiff_t m) {
    vec next[TILE_VECS];
    EACH(v, TILE_VECS) next[v] = splat(rank);
    for (ptrdiff_t k = 0; k < m; k++) EACH(v, TILE_VECS)
        next[v] = or_zero(at_most(splat(by[k * stride]), load(columns + k * stride + v * LANES)), next[v]);
    EACH(v, TILE_VECS) tile[v] = vmax(tile[v], next[v]);
}

INLINE void push(const double *restrict columns, ptrdiff_t stride, ptrdiff_t n, ptrdiff_t m,
                 double *restrict ranks) {
    for (ptrdiff_t first = 0; first < n; first += TILE) {
        vec tile[TILE_VECS];
        EACH(v, TILE_VECS) tile[v] = splat(0);
        for (ptrdiff_t i = 0; i < first; i++) raise_tile(tile, ranks[i], columns + i, columns + first, stride, m);
        const ptrdiff_t end = first + TILE < n ? first + TILE : n;
        ROLLED for (ptrdiff_t i = first; i < end; i++) {
            double own[TILE];
            EACH(v, TILE_VECS) store(own + v * LANES, tile[v]);
            ranks[i] = own[i - first] + 1;
            raise_tile(tile, ranks[i], columns + i, columns + first, stride, m);
        }
    }
}

/* Pareto ranks of a few distinct points in lexicographic order, whose first objective is left out:
 * each point raises all later ones that it dominates. These ranks count from 1. */
KERNEL void push_ranks(const double *restrict columns, ptrdiff_t stride, ptrdiff_t n, ptrdiff_t m,
                       double *restrict ranks) {
    if (FIXES_OBJECTIVES && m == 2) push(columns, stride, n, 2, ranks);
    else push(columns, stride, n, m, ranks);
}
