/* One step of Dijkstra's search over the columns of an assignment problem. */

/* Lowers distance[j] to offset + costs[j] - prices[j] where that is shorter, noting `row` in
 * from[j]. Returns the first column of least distance, or -1 if none is finite. A settled column
 * has a NaN distance, which fails every comparison. */
KERNEL ptrdiff_t relax_row(const double *costs, const double *prices, double offset, double row,
                           ptrdiff_t n, double *distance, double *from, double *lowest) {
    vec least[TILE_VECS];
    EACH(v, TILE_VECS) least[v] = splat(INFINITY);
    ptrdiff_t j = 0;
    for (; j + TILE <= n; j += TILE) EACH(v, TILE_VECS) {
        ptrdiff_t at = j + v * LANES;
        vec known = load(distance + at);
        vec through = splat(offset) + load(costs + at) - load(prices + at);
        store(from + at, choose(less(through, known), splat(row), load(from + at)));
        known = vmin(through, known);
        store(distance + at, known);
        least[v] = vmin(known, least[v]);
    }
    EACH(v, TILE_VECS) least[0] = vmin(least[0], least[v]);
    double shortest = lane_min(least[0]);
    for (; j < n; j++) {
        double through = offset + costs[j] - prices[j];
        if (through < distance[j]) distance[j] = through, from[j] = row;
        shortest = distance[j] < shortest ? distance[j] : shortest;
    }
    *lowest = shortest;
    if (shortest == INFINITY) return -1;
    for (j = 0; j + LANES <= n; j += LANES) {
        unsigned found = bits(at_most(load(distance + j), splat(shortest)));
        if (found) return j + lowest_bit(found);
    }
    while (distance[j] != shortest) j++;
    return j;
}
