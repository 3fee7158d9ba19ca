/* The Riesz kernel between one point and a set of columns. */

INLINE void whole_powers(vec *squared, int s) {
    vec inverse[TILE_VECS];
    EACH(v, TILE_VECS) inverse[v] = splat(1) / squared[v];
    EACH(v, TILE_VECS) squared[v] = s & 1 ? vsqrt(inverse[v]) : inverse[v];
    for (int power = 2 - (s & 1); power < s; power += 2) EACH(v, TILE_VECS) squared[v] *= inverse[v];
}

/* For any s. From 2 on, a square that is out of range has a term that is out of range too. */
SHARED void any_powers(Pairs pairs, double s, int rescale, double *squares) {
    double scales[TILE];
    if (rescale) rescale_squares(pairs, NULL, -INFINITY, squares, scales);
    ROLLED EACH(lane, TILE) {
        const double square = squares[lane], scale = rescale ? scales[lane] : 1;
        squares[lane] = s == 0 ? -0.5 * log(square) : s == 1 ? sqrt(1 / square) : pow(square, -0.5 * s);
        if (scale == 1 || square == 0) continue;
        if (s == 0) squares[lane] += log(scale);
        else squares[lane] = s == 1 ? squares[lane] * scale : pow(pow(square, -0.25) * sqrt(scale), 2 * s);
    }
}

/* whole_s is s if that is a small whole number, and else 0. */
INLINE double riesz_row(Pairs pairs, ptrdiff_t n, double s, int whole_s, ptrdiff_t skip, double *terms) {
    vec sum[BLOCK_VECS], tile[TILE_VECS];
    EACH(v, BLOCK_VECS) sum[v] = splat(0);
    for (ptrdiff_t i = 0; i < n; i += TILE, pairs.tile += TILE) {
        const int partial = i + TILE > n || (size_t)(skip - i) < TILE;
        simple_costs(SQUARED, pairs, TILE_VECS, tile);
#define COUNTS(v) both(less(splat(0), vabs(positions(i - skip + v * LANES))), less(positions(i + v * LANES), splat((double)n)))
        if (whole_s < 2 && partial) EACH(v, TILE_VECS) tile[v] = choose(COUNTS(v), tile[v], splat(1));
        const int rescale = whole_s < 2 && s < 2 && !all_in_range(tile);
        if (whole_s && !rescale) {
            whole_powers(tile, whole_s);
        } else {
            double lanes[TILE];
            EACH(v, TILE_VECS) store(lanes + v * LANES, tile[v]);
            any_powers(pairs, s, rescale, lanes);
            EACH(v, TILE_VECS) tile[v] = load(lanes + v * LANES);
        }
        if (partial) EACH(v, TILE_VECS) tile[v] = or_zero(COUNTS(v), tile[v]);
#undef COUNTS
        EACH(v, TILE_VECS) sum[v % BLOCK_VECS] += tile[v];
        if (terms) EACH(v, TILE_VECS) store(terms + i + v * LANES, load(terms + i + v * LANES) + tile[v]);
    }
    return block_sum(sum);
}

/* Returns the sum of distance^-s (or -log distance) over each i < n other than `skip`, and adds
 * each term to terms[i] unless that is NULL. */
KERNEL double riesz_terms(const double *point, const double *columns, ptrdiff_t stride,
                          ptrdiff_t n, ptrdiff_t m, double s, ptrdiff_t skip, double *terms) {
#define ROW(m, whole_s) riesz_row((Pairs){point, columns, m, stride, 1}, n, s, whole_s, skip, terms)
    /* Unrolled over five objectives, a tile no longer fits in the registers. A switch on m would
     * let the compiler unroll it all the same. */
    if (FIXES_OBJECTIVES && s == m - 1) switch ((int)s) {
        case 1: return ROW(2, 1);
        case 2: return ROW(3, 2);
        case 3: return ROW(4, 3);
        case 4: return ROW(m, 4);
    }
    return ROW(m, s <= 64 && s == (int)s ? (int)s : 0);
#undef ROW
}
