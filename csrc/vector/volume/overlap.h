/* The volume that a few points dominate inside a box, by inclusion-exclusion: Θ(m 2^n).
 *
 * The eight subsets of the first three points fill a BLOCK. The next two points make four blocks
 * that stay in registers, and a loop runs over the subsets of the rest. */

#define IN 0
#define OUT INFINITY
static const double UNLESS_MEMBER[3][BLOCK] = {{OUT, IN, OUT, IN, OUT, IN, OUT, IN},
                                               {OUT, OUT, IN, IN, OUT, OUT, IN, IN},
                                               {OUT, OUT, OUT, OUT, IN, IN, IN, IN}};
#undef IN
#undef OUT
static const double SUBSET_SIGN[BLOCK] = {-1, 1, 1, -1, 1, -1, -1, 1};

/* The side of each of the eight intersections along one objective. */
INLINE vec shared_side(const double *side, ptrdiff_t width, int v) {
    vec shared = vmax(splat(side[0]), load(UNLESS_MEMBER[0] + v * LANES));
    shared = vmin(shared, vmax(splat(side[width]), load(UNLESS_MEMBER[1] + v * LANES)));
    return vmin(shared, vmax(splat(side[2 * width]), load(UNLESS_MEMBER[2] + v * LANES)));
}

/* The empty subset has infinite sides and no part in the sum. */
INLINE vec without_empty(vec volumes, int v) {
    return or_zero(less(splat(0), positions(v * LANES)), volumes);
}

/* scratch holds (MAX_OVERLAP + BLOCK + 2^(MAX_OVERLAP - 5)) width values. */
KERNEL double overlap_volume(const BoxedPoints *points, double *scratch) {
    const ptrdiff_t n = points->n, m = points->m, width = points->width;
    double *sides = scratch, *shared = sides + MAX_OVERLAP * width, *caps = shared + BLOCK * width;
    /* Missing points get empty boxes, so that two shapes of loop serve every n. */
    const ptrdiff_t filled = n <= 3 ? 3 : n <= 5 ? 5 : n;
    for (ptrdiff_t k = 0; k < m; k += LANES) {
        vec low = load(points->low + k), high = load(points->high + k);
        for (ptrdiff_t i = 0; i < filled; i++) {
            vec corner = vmax(load(points->rows + points->index[i < n ? i : 0] * width + k), low);
            store(sides + i * width + k, (high - corner) * splat(i < n));
        }
    }
    vec total[BLOCK_VECS];
    if (n <= 3) {
        EACH(v, BLOCK_VECS) total[v] = load(SUBSET_SIGN + v * LANES);
        for (ptrdiff_t k = 0; k < m; k++)
            EACH(v, BLOCK_VECS) total[v] *= shared_side(sides + k, width, v);
        EACH(v, BLOCK_VECS) total[v] = without_empty(total[v], v);
        return block_sum(total);
    }
    for (ptrdiff_t k = 0; k < m; k++)
        EACH(v, BLOCK_VECS) store(shared + k * BLOCK + v * LANES, shared_side(sides + k, width, v));
    for (ptrdiff_t k = 0; k < m; k += LANES) store(caps + k, splat(INFINITY));
    const ptrdiff_t subsets = (ptrdiff_t)1 << (filled - 5);
    for (ptrdiff_t subset = 1; subset < subsets; subset++) {
        const double *added = sides + (5 + lowest_bit(subset)) * width;
        const double *others = caps + (subset & (subset - 1)) * width;
        for (ptrdiff_t k = 0; k < m; k += LANES)
            store(caps + subset * width + k, vmin(load(others + k), load(added + k)));
    }
    EACH(v, BLOCK_VECS) total[v] = splat(0);
    for (ptrdiff_t subset = 0; subset < subsets; subset++) {
        vec volumes[4][BLOCK_VECS];
        EACH(j, 4) EACH(v, BLOCK_VECS) volumes[j][v] = splat(1);
        for (ptrdiff_t k = 0; k < m; k++) {
            vec fourth = splat(sides[3 * width + k]), fifth = splat(sides[4 * width + k]);
            EACH(v, BLOCK_VECS) {
                vec side = vmin(load(shared + k * BLOCK + v * LANES), splat(caps[subset * width + k]));
                vec with_fourth = vmin(side, fourth);
                volumes[0][v] *= side;
                volumes[1][v] *= with_fourth;
                volumes[2][v] *= vmin(side, fifth);
                volumes[3][v] *= vmin(with_fourth, fifth);
            }
        }
        /* 0x96696996 lists the parity of the numbers below 32. */
        vec sign = splat(1 - 2 * (int)(0x96696996u >> subset & 1));
        EACH(v, BLOCK_VECS) {
            vec alone = subset ? volumes[0][v] : without_empty(volumes[0][v], v);
            total[v] += sign * ((alone - volumes[1][v]) - (volumes[2][v] - volumes[3][v]));
        }
    }
    EACH(v, BLOCK_VECS) total[v] *= load(SUBSET_SIGN + v * LANES);
    return block_sum(total);
}
