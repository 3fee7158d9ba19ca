/* Order statistics of a short row of values, padded to whole tiles. */

/* The least two values, of those whose floor is -INFINITY and not INFINITY. Returns the first place
 * of the least, or 0 if none is finite. */
KERNEL ptrdiff_t least_two(const double *values, const double *floors, ptrdiff_t n, double *found) {
    vec best[BLOCK_VECS], second[BLOCK_VECS];
    EACH(v, BLOCK_VECS) best[v] = second[v] = splat(INFINITY);
    for (ptrdiff_t i = 0; i < n; i += BLOCK) EACH(v, BLOCK_VECS) {
        vec value = vmax(load(floors + i + v * LANES), load(values + i + v * LANES));
        second[v] = vmin(vmax(best[v], value), second[v]);
        best[v] = vmin(value, best[v]);
    }
    vec low = best[0], next = second[0];
    for (int v = 1; v < BLOCK_VECS; v++) {
        next = vmin(vmin(next, second[v]), vmax(low, best[v]));
        low = vmin(low, best[v]);
    }
    for (int apart = LANES / 2; apart; apart /= 2) {
        next = vmin(vmin(next, swap_lanes(next, apart)), vmax(low, swap_lanes(low, apart)));
        low = vmin(low, swap_lanes(low, apart));
    }
    found[0] = first_lane(low), found[1] = first_lane(next);
    for (ptrdiff_t i = 0; i < n && found[0] < INFINITY; i += LANES) {
        unsigned equal = bits(at_most(vmax(load(floors + i), load(values + i)), low));
        if (equal) return i + lowest_bit(equal);
    }
    return 0;
}

/* Lists the places where a < b, or with `unequal` those where a != b. Returns how many. */
INLINE ptrdiff_t list_places(const double *a, const double *b, ptrdiff_t n, int unequal,
                             int *places) {
    ptrdiff_t count = 0, i = 0;
    for (; i + TILE <= n; i += TILE) {
        unsigned found = 0;
        EACH(v, TILE_VECS) {
            vec x = load(a + i + v * LANES), y = load(b + i + v * LANES);
            found |= bits(unequal ? both(at_most(x, y), at_most(y, x)) : less(x, y)) << v * LANES;
        }
        if (unequal) found ^= (1u << TILE) - 1;
        for (; found; found &= found - 1) places[count++] = (int)i + lowest_bit(found);
    }
    for (; i < n; i++)
        if (unequal ? a[i] != b[i] : a[i] < b[i]) places[count++] = (int)i;
    return count;
}

KERNEL ptrdiff_t list_less(const double *a, const double *b, ptrdiff_t n, int *places) {
    return list_places(a, b, n, 0, places);
}

KERNEL ptrdiff_t list_unequal(const double *a, const double *b, ptrdiff_t n, int *places) {
    return list_places(a, b, n, 1, places);
}

/* For each of n values, how many are less. */
KERNEL void count_below(const double *values, ptrdiff_t n, double *counts) {
    for (ptrdiff_t first = 0; first < n; first += TILE) {
        vec count[TILE_VECS];
        EACH(v, TILE_VECS) count[v] = splat(0);
        for (ptrdiff_t i = 0; i < n; i++) EACH(v, TILE_VECS)
            count[v] += or_zero(less(splat(values[i]), load(values + first + v * LANES)), splat(1));
        EACH(v, TILE_VECS) store(counts + first + v * LANES, count[v]);
    }
}

/* Keeps count_below's counts true as values[at] becomes `value`. The padding is INFINITY. */
KERNEL void recount_below(double *values, ptrdiff_t n, ptrdiff_t at, double value, double *counts) {
    vec before = splat(values[at]), after = splat(value), one = splat(1), below = splat(0);
    for (ptrdiff_t i = 0; i < n; i += LANES) {
        vec other = load(values + i);
        vec change = or_zero(less(after, other), one) - or_zero(less(before, other), one);
        store(counts + i, load(counts + i) + change);
        below += or_zero(less(other, after), one);
    }
    for (int apart = LANES / 2; apart; apart /= 2) below += swap_lanes(below, apart);
    counts[at] = first_lane(below) - (values[at] < value);
    values[at] = value;
}
