/* A sweep over prefix minima, in a tree of nodes BLOCK wide. It has no branch to mispredict. */

/* Of the n listed points, keeps listed those that have an earlier one with a lower key and no greater
 * height, and returns how many. Keys are below `size`, and heights below INFINITY. `nodes` holds
 * size + size / 7 + 12 BLOCK values. */
KERNEL ptrdiff_t keep_covered(int *listed, ptrdiff_t n, const int *keys, const double *heights,
                              ptrdiff_t size, double *nodes) {
    static const double AFTER[2 * BLOCK] = {
        INFINITY,  INFINITY,  INFINITY,  INFINITY,  INFINITY,  INFINITY,  INFINITY,  INFINITY,
        -INFINITY, -INFINITY, -INFINITY, -INFINITY, -INFINITY, -INFINITY, -INFINITY, -INFINITY};
    double *levels[12];
    int height = 0;
    for (; size > 1; nodes += size * BLOCK) {
        levels[height++] = nodes, size = (size + BLOCK - 1) / BLOCK;
        ROLLED for (ptrdiff_t i = 0; i < size * BLOCK; i += LANES) store(nodes + i, splat(INFINITY));
    }
    ptrdiff_t kept = 0;
    for (ptrdiff_t i = 0; i < n; i++) {
        const int point = listed[i];
        const double own = heights[point];
        size_t key = (size_t)keys[point];
        double least = INFINITY;
        ROLLED EACH(level, height) {
            double *node = levels[level] + key / BLOCK * BLOCK;
            const double *after = AFTER + BLOCK - 1 - key % BLOCK;
            least = least < levels[level][key] ? least : levels[level][key];
            EACH(v, BLOCK_VECS)
                store(node + v * LANES, vmin(load(node + v * LANES), vmax(splat(own), load(after + v * LANES))));
            key /= BLOCK;
        }
        listed[kept] = point, kept += least <= own;
    }
    return kept;
}
