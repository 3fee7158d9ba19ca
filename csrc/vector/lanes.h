/* Operations across lanes. Sums and products fold a BLOCK by halves, whatever LANES is, which is
 * what makes every level round alike. */

enum { BLOCK_VECS = BLOCK / LANES, TILE_VECS = TILE / LANES };

/* Each copy of a loop costs build time, so only the levels that today's processors run get copies
 * for a fixed number of objectives. */
enum { FIXES_OBJECTIVES = LANES >= 4 || HAS_NEON_LEVEL };

#define EACH(v, count) for (int v = 0; v < (count); v++)

/* SHARED and ROLLED keep the compiler from making copies that cost build time and gain nothing. */
#if HAS_VECTOR_TYPES
#define UNROLLED _Pragma("GCC unroll 8")
#define ROLLED _Pragma("GCC unroll 1")
#define SHARED KERNEL __attribute__((noinline))
#else
#define UNROLLED
#define ROLLED
#define SHARED KERNEL
#endif

/* Microsoft's compiler knows C99's word only when asked for C11. */
#if defined(_MSC_VER)
#define restrict __restrict
#endif

INLINE double larger(double a, double b) { return a > b ? a : b; }

static const double LANE_NUMBERS[BLOCK] = {0, 1, 2, 3, 4, 5, 6, 7};

INLINE vec positions(ptrdiff_t first) { return splat((double)first) + load(LANE_NUMBERS); }

INLINE vec vabs(vec a) { return vmax(a, splat(0) - a); }

INLINE double lane_max(vec a) {
    for (int apart = LANES / 2; apart; apart /= 2) a = vmax(a, swap_lanes(a, apart));
    return first_lane(a);
}

INLINE double lane_min(vec a) {
    for (int apart = LANES / 2; apart; apart /= 2) a = vmin(a, swap_lanes(a, apart));
    return first_lane(a);
}

INLINE double block_sum(vec *block) {
    for (int half = BLOCK_VECS / 2; half; half /= 2) EACH(v, half) block[v] += block[v + half];
    for (int apart = LANES / 2; apart; apart /= 2) block[0] += swap_lanes(block[0], apart);
    return first_lane(block[0]);
}

INLINE double block_product(vec *block) {
    for (int half = BLOCK_VECS / 2; half; half /= 2) EACH(v, half) block[v] *= block[v + half];
    for (int apart = LANES / 2; apart; apart /= 2) block[0] *= swap_lanes(block[0], apart);
    return first_lane(block[0]);
}

KERNEL void square_roots(double *values, ptrdiff_t n) {
    ptrdiff_t i = 0;
    for (; i + LANES <= n; i += LANES) store(values + i, vsqrt(load(values + i)));
    for (; i < n; i++) values[i] = sqrt(values[i]);
}

/* The least and the greatest of n values; both NaN if any value is. */
KERNEL void extremes(const double *values, ptrdiff_t n, double *low, double *high) {
    vec lows[TILE_VECS], highs[TILE_VECS];
    mask numbers = at_most(splat(0), splat(0));
    EACH(v, TILE_VECS) lows[v] = splat(INFINITY), highs[v] = splat(-INFINITY);
    ptrdiff_t i = 0;
    for (; i + TILE <= n; i += TILE) EACH(v, TILE_VECS) {
        vec a = load(values + i + v * LANES);
        lows[v] = vmin(lows[v], a);
        highs[v] = vmax(highs[v], a);
        numbers = both(numbers, at_most(a, a));
    }
    EACH(v, TILE_VECS) lows[0] = vmin(lows[0], lows[v]), highs[0] = vmax(highs[0], highs[v]);
    double least = lane_min(lows[0]), greatest = lane_max(highs[0]);
    int has_nan = bits(numbers) != (1u << LANES) - 1;
    for (; i < n; i++) {
        least = values[i] < least ? values[i] : least;
        greatest = values[i] > greatest ? values[i] : greatest;
        has_nan |= values[i] != values[i];
    }
    *low = has_nan ? NAN : least;
    *high = has_nan ? NAN : greatest;
}
