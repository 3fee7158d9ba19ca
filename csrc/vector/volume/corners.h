/* The region that no point dominates, as disjoint boxes: one below each local upper bound
 * (Lacour, Klamroth and Fonseca, 2017). Where coordinates tie, the later point counts as larger. */

/* Read from BLOCK - k on, it is INFINITY in the lanes before k and -INFINITY in the rest. */
static const double BEFORE[2 * BLOCK] = {INFINITY,  INFINITY,  INFINITY,  INFINITY,  INFINITY,  INFINITY,
                                         INFINITY,  INFINITY,  -INFINITY, -INFINITY, -INFINITY, -INFINITY,
                                         -INFINITY, -INFINITY, -INFINITY, -INFINITY};

/* The part of a corner's box above the point. `axes` gets a bit for each axis along which the corner,
 * lowered to the point, is still one; and `reached`, whether there is such a part at all. */
INLINE double part_above(const double *rows, const int *definers, ptrdiff_t m, const double *point,
                         unsigned *axes, int *reached) {
    vec sides[BLOCK_VECS];
    unsigned fits = 0, below = 0;
    UNROLLED EACH(v, BLOCK_VECS) {
        const ptrdiff_t first = v * LANES;
        sides[v] = splat(1);
        if (first >= m) continue;
        const vec own = load(point + first), lane = positions(first);
        vec floor = own, others = own, top = own;
        UNROLLED for (ptrdiff_t k = 0; k < m; k++) {
            const vec row = load(rows + definers[k] + first);
            if (k < first) floor = vmax(floor, row);
            else if (k >= first + LANES) others = vmax(others, row);
            else {
                const vec before = load(BEFORE + BLOCK - (k - first)), upto = load(BEFORE + BLOCK - 1 - (k - first));
                if (k + 1 < m && k + 1 < first + LANES) floor = vmax(floor, vmin(row, splat(0) - upto));
                if (k > first) others = vmax(others, vmin(row, before));
                top = k == first ? row : choose(less(before, splat(0)), row, top);
            }
        }
        fits |= bits(at_most(vmax(floor, others), own)) << first;
        below |= bits(less(own, top)) << first;
        sides[v] = vmax(top - floor, splat(0));
        if (first + LANES > m) sides[v] = choose(less(lane, splat((double)m)), sides[v], splat(1));
    }
    const unsigned all = (1u << m) - 1;
    *axes = fits & all, *reached = (below & all) == all;
    return block_product(sides);
}

INLINE double cut(CornerSet *set, ptrdiff_t m, int at, int keep) {
    const ptrdiff_t stride = set->stride;
    const double *rows = set->rows, *point = rows + at;
    const int16_t *restrict code = set->row_codes + at;
    int16_t *restrict codes = set->codes, bar[MAX_CORNER_AXES];
    int *restrict definers = set->definers, *restrict hit = set->nearby, *restrict forks = set->forks;
    UNROLLED for (ptrdiff_t k = 0; k < m; k++) bar[k] = (int16_t)(code[k] + set->exact);
    hit[0] = 0;
    const ptrdiff_t n_nearby = set->used == 1 ? 1 : list_corners(set, m, bar);
    ptrdiff_t n_hit = 0, n_forks = 0;
    double gain = 0;
    for (ptrdiff_t i = 0; i < n_nearby; i++) {
        unsigned axes;
        int reached;
        const int corner = hit[i];
        gain += part_above(rows, definers + corner * m, m, point, &axes, &reached);
        hit[i] = corner << 8 | (int)axes | (reached - 1), n_hit += reached;
    }
    set->n_hit = n_hit, set->misses += n_nearby - n_hit;
    if (keep || !n_hit) return gain;
    /* Apart from the loop above, whose loads would wait to learn where these stores go. */
    for (ptrdiff_t i = 0, kept = 0; n_hit < n_nearby && i < n_nearby; i++)
        hit[kept] = hit[i], kept += hit[i] >= 0;
    for (ptrdiff_t i = 0; i < n_hit; i++) {
        const int axes = hit[i] & 255, others = axes & (axes - 1);
        forks[n_forks] = hit[i] - axes + others, n_forks += others != 0;
    }
    if (n_forks * m > set->n_vacant) return -1;
    /* A corner's first successor takes its place, and any others are copies. */
    ptrdiff_t used = set->used, n_vacant = set->n_vacant;
    int *restrict vacant = set->vacant;
    for (ptrdiff_t i = 0; i < n_forks; i++) {
        const ptrdiff_t parent = forks[i] >> 8, axis = lowest_bit(forks[i]), child = vacant[--n_vacant];
        UNROLLED for (ptrdiff_t k = 0; k < m; k++) {
            codes[k * stride + child] = codes[k * stride + parent];
            definers[child * m + k] = definers[parent * m + k];
        }
        codes[axis * stride + child] = code[axis], definers[child * m + axis] = at;
        used = child < used ? used : child + 1;
        forks[i] &= forks[i] - 1;
        i -= (forks[i] & 255) != 0;
    }
    for (ptrdiff_t i = 0; i < n_hit; i++) {
        const ptrdiff_t corner = hit[i] >> 8, ends = !(hit[i] & 255), axis = lowest_bit(hit[i] | ends);
        codes[axis * stride + corner] = (int16_t)(code[axis] + (-ends & (VACANT_CODE - code[axis])));
        definers[corner * m + axis] = at;
        vacant[n_vacant] = (int)corner, n_vacant += ends;
    }
    set->used = used, set->n_vacant = n_vacant;
    return gain;
}

/* The volume that the point at rows[at] dominates, which is taken out unless `keep` is set; or -1,
 * with nothing changed, if the set needs more room. */
KERNEL double cut_corners(CornerSet *set, int at, int keep) {
    switch (set->m) {
    case 2: return cut(set, 2, at, keep);
    case 3: return cut(set, 3, at, keep);
    case 4: return cut(set, 4, at, keep);
    case 5: return cut(set, 5, at, keep);
    default: return cut(set, 6, at, keep);
    }
}
