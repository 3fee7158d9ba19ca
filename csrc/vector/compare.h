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
