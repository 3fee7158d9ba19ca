/* The smallest box around the region that a point alone dominates, and the points that cut it. */

/* A point that is worse in one coordinate only ends the region along that axis. */
INLINE int shrink_box(const double *point, const double *columns, ptrdiff_t stride, ptrdiff_t n,
                      ptrdiff_t m, ptrdiff_t skip, double *high, double *ends) {
    for (ptrdiff_t k = 0; k < m; k++) store(ends + k * LANES, splat(high[k]));
    vec fewest = splat(1);
    for (ptrdiff_t i = 0; i < n; i += LANES) {
        vec worse = splat(0);
        if (i + LANES > n || (skip >= i && skip < i + LANES)) {
            mask other = less(splat(0), vabs(positions(i) - splat((double)skip)));
            worse = choose(both(other, less(positions(i), splat((double)n))), worse, splat(2));
        }
        for (ptrdiff_t k = 0; k < m; k++)
            worse += or_zero(less(splat(point[k]), load(columns + k * stride + i)), splat(1));
        mask once = at_most(worse, splat(1));
        if (m > 4 && !bits(once)) continue;
        fewest = vmin(fewest, worse);
        for (ptrdiff_t k = 0; k < m; k++) {
            vec other = load(columns + k * stride + i);
            vec end = choose(both(once, less(splat(point[k]), other)), other, splat(INFINITY));
            store(ends + k * LANES, vmin(load(ends + k * LANES), end));
        }
    }
    for (ptrdiff_t k = 0; k < m; k++) high[k] = lane_min(load(ends + k * LANES));
    return lane_min(fewest) > 0;
}

INLINE ptrdiff_t list_inside(const double *columns, ptrdiff_t stride, ptrdiff_t n, ptrdiff_t m,
                             ptrdiff_t skip, const double *high, int *index) {
    ptrdiff_t count = 0;
    for (ptrdiff_t first = 0; first < n; first += 64) {
        uint64_t inside = 0;
        for (int at = 0; at < 64 && first + at < n; at += TILE) {
            const double *tile = columns + first + at;
            mask below[TILE_VECS];
            unsigned found = 0;
            EACH(v, TILE_VECS) below[v] = less(load(tile + v * LANES), splat(high[0]));
            for (ptrdiff_t k = 1; k < m; k++) EACH(v, TILE_VECS)
                below[v] = both(below[v], less(load(tile + k * stride + v * LANES), splat(high[k])));
            EACH(v, TILE_VECS) found |= bits(below[v]) << v * LANES;
            inside |= (uint64_t)found << at;
        }
        if (n - first < 64) inside &= ((uint64_t)1 << (n - first)) - 1;
        if (skip >= first && skip < first + 64) inside &= ~((uint64_t)1 << (skip - first));
        for (; inside; inside &= inside - 1) index[count++] = (int)first + lowest_bit(inside);
    }
    return count;
}

/* Lowers `high` and lists the columns, other than `skip`, that reach into [point, high).
 * Returns how many, or -1 if one weakly dominates the point. scratch holds BLOCK m values. */
KERNEL ptrdiff_t neighbours(const double *point, const double *columns, ptrdiff_t stride,
                            ptrdiff_t n, ptrdiff_t m, ptrdiff_t skip, double *high,
                            double *scratch, int *index) {
    double in_registers[4 * LANES];
#define WITH(m, ends)                                          \
    (shrink_box(point, columns, stride, n, m, skip, high, ends) \
         ? list_inside(columns, stride, n, m, skip, high, index) : -1)
    return m == 3 ? WITH(3, in_registers) : m == 4 ? WITH(4, in_registers) : WITH(m, scratch);
#undef WITH
}
