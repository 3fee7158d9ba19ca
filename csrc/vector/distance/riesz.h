/* The Riesz kernel between one point and a set of columns. */

INLINE void riesz_tile(vec *squared, double s, int whole_s) {
    if (whole_s > 0) {
        vec inverse[TILE_VECS];
        EACH(v, TILE_VECS) inverse[v] = splat(1) / squared[v];
        EACH(v, TILE_VECS) squared[v] = whole_s & 1 ? vsqrt(inverse[v]) : inverse[v];
        for (int power = 2 - (whole_s & 1); power < whole_s; power += 2)
            EACH(v, TILE_VECS) squared[v] *= inverse[v];
        return;
    }
    double lanes[TILE];
    EACH(v, TILE_VECS) store(lanes + v * LANES, squared[v]);
    EACH(lane, TILE) lanes[lane] = s == 0 ? -0.5 * log(lanes[lane]) : pow(lanes[lane], -0.5 * s);
    EACH(v, TILE_VECS) squared[v] = load(lanes + v * LANES);
}

/* Adds distance^-s (or -log distance) to terms[i] for each i < n other than `skip`, and returns
 * the sum of what it added. */
KERNEL double riesz_terms(const double *point, const double *columns, ptrdiff_t stride,
                          ptrdiff_t n, ptrdiff_t m, double s, ptrdiff_t skip, double *terms) {
    const int whole_s = s <= 64 && s == (int)s ? (int)s : 0;
    vec sum[BLOCK_VECS], tile[TILE_VECS];
    EACH(v, BLOCK_VECS) sum[v] = splat(0);
    for (ptrdiff_t i = 0; i < n; i += TILE) {
        tile_costs(SQUARED, 0, m, point, 1, 1, columns + i, stride, tile);
        riesz_tile(tile, s, whole_s);
        if (i + TILE > n || (skip >= i && skip < i + TILE)) EACH(v, TILE_VECS) {
            vec at = positions(i + v * LANES);
            mask other = less(splat(0), vabs(at - splat((double)skip)));
            tile[v] = or_zero(both(other, less(at, splat((double)n))), tile[v]);
        }
        EACH(v, TILE_VECS) {
            sum[v % BLOCK_VECS] += tile[v];
            store(terms + i + v * LANES, load(terms + i + v * LANES) + tile[v]);
        }
    }
    return block_sum(sum);
}
