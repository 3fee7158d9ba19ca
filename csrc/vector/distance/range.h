/* Lengths whose squares leave the range of doubles. Each lane gets a scale of its own, a power of
 * two, so a far point costs the others no digit (after Blue, 1978). */

#define LEAST_SQUARE 0x1p-900
#define GREATEST_SQUARE 0x1p1000

/* One vector, and a tile of columns to pair it with. */
typedef struct {
    const double *one, *tile;
    ptrdiff_t m, stride;
    int one_is_point;
} Pairs;

INLINE vec point_at(Pairs pairs, ptrdiff_t k, int v) {
    return pairs.one_is_point ? splat(pairs.one[k]) : load(pairs.tile + k * pairs.stride + v * LANES);
}

INLINE vec reference_at(Pairs pairs, ptrdiff_t k, int v) {
    return pairs.one_is_point ? load(pairs.tile + k * pairs.stride + v * LANES) : splat(pairs.one[k]);
}

INLINE int all_in_range(const vec *squares) {
    vec low = squares[0], high = low;
    EACH(v, TILE_VECS) low = vmin(low, squares[v]), high = vmax(high, squares[v]);
    return !(bits(less(low, splat(LEAST_SQUARE))) | bits(less(splat(GREATEST_SQUARE), high)));
}

/* Given the sums of max(a - along z, floor)^2, sums them afresh with each gap times its lane's
 * scale. `along` is 1 if NULL. */
SHARED void rescale_squares(Pairs pairs, const double *along, double floor, double *squares,
                            double *scales) {
    ROLLED EACH(v, TILE_VECS) {
        vec given = load(squares + v * LANES), sum = splat(0);
        vec up = choose(less(given, splat(LEAST_SQUARE)), splat(0x1p600), splat(1));
        vec down = choose(less(splat(GREATEST_SQUARE), given), splat(0x1p-600), splat(1));
        vec share = along ? load(along + v * LANES) * down : down;
        for (ptrdiff_t k = 0; k < pairs.m; k++) {
            vec gap = point_at(pairs, k, v) * down - reference_at(pairs, k, v) * share;
            gap = vmax(splat(floor), gap) * up;
            sum += gap * gap;
        }
        store(squares + v * LANES, sum);
        store(scales + v * LANES, up * down);
    }
}

/* Turns those sums into lengths, times `unit`. */
INLINE void take_roots(Pairs pairs, const vec *along, double floor, double unit, vec *squares) {
    if (all_in_range(squares)) {
        EACH(v, TILE_VECS) squares[v] = vsqrt(squares[v]) * splat(unit);
        return;
    }
    double shares[TILE], sums[TILE], scales[TILE];
    EACH(v, TILE_VECS) store(sums + v * LANES, squares[v]);
    if (along) EACH(v, TILE_VECS) store(shares + v * LANES, along[v]);
    rescale_squares(pairs, along ? shares : NULL, floor, sums, scales);
    EACH(v, TILE_VECS)
        squares[v] = vsqrt(load(sums + v * LANES)) * (splat(unit) / load(scales + v * LANES));
}

/* The least size of a value other than 0 (INFINITY if there is none), and the greatest. */
KERNEL void magnitudes(const double *values, ptrdiff_t n, double *least, double *greatest) {
    vec low[BLOCK_VECS], high[BLOCK_VECS];
    double tail[BLOCK] = {0};
    memcpy(tail, values + n - n % BLOCK, (size_t)(n % BLOCK) * sizeof(double));
    EACH(v, BLOCK_VECS) low[v] = splat(INFINITY), high[v] = splat(0);
    for (ptrdiff_t i = 0; i < n; i += BLOCK) EACH(v, BLOCK_VECS) {
        vec size = vabs(load((i + BLOCK <= n ? values + i : tail) + v * LANES));
        low[v] = vmin(low[v], size + or_zero(at_most(size, splat(0)), splat(INFINITY)));
        high[v] = vmax(high[v], size);
    }
    EACH(v, BLOCK_VECS) low[0] = vmin(low[0], low[v]), high[0] = vmax(high[0], high[v]);
    *least = lane_min(low[0]), *greatest = lane_max(high[0]);
}
