/* The point of largest volume inside a box. Lanes run across objectives. */

INLINE ptrdiff_t pivot_of(const BoxedPoints *points, ptrdiff_t width, double *restrict pivot,
                          double *restrict counts) {
    const double *rows = points->rows, *low = points->low, *high = points->high;
    ptrdiff_t chosen = 0;
    double largest = -1;
    for (ptrdiff_t i = 0; i < points->n; i++) {
        const double *row = rows + points->index[i] * width;
        vec sides[BLOCK_VECS] = {0};
        for (ptrdiff_t k = 0; k < width; k += BLOCK) EACH(v, BLOCK_VECS) {
            ptrdiff_t at = k + v * LANES;
            vec side = load(high + at) - vmax(load(row + at), load(low + at));
            sides[v] = k ? sides[v] * side : side;
        }
        double volume = block_product(sides);
        chosen = volume > largest ? i : chosen;
        largest = volume > largest ? volume : largest;
    }
    for (ptrdiff_t k = 0; k < points->m; k += LANES) {
        vec corner = vmax(load(rows + points->index[chosen] * width + k), load(low + k));
        vec count = splat(0);
        for (ptrdiff_t i = 0; i < points->n; i++)
            count += or_zero(less(load(rows + points->index[i] * width + k), corner), splat(1));
        store(pivot + k, corner);
        store(counts + k, count);
    }
    return chosen;
}

/* Returns the pivot's place in the index, with its corner inside the box and, for each objective,
 * how many points lie below that corner. */
KERNEL ptrdiff_t choose_pivot(const BoxedPoints *points, double *pivot, double *counts) {
    if (points->width == BLOCK) return pivot_of(points, BLOCK, pivot, counts);
    if (points->width == 2 * BLOCK) return pivot_of(points, 2 * BLOCK, pivot, counts);
    return pivot_of(points, points->width, pivot, counts);
}
