/* The region that no point dominates, as disjoint boxes: one below each local upper bound
 * (Lacour, Klamroth and Fonseca, 2017). Where coordinates tie, the later point counts as larger. */

/* Which of CODE_TILE corners have codes that are nowhere less than the point's. */
#if defined(HAS_AVX2_INTRINSICS)
INLINE uint32_t no_less(const int16_t *codes, ptrdiff_t stride, ptrdiff_t m, const int16_t *point) {
    __m256i first = _mm256_setzero_si256(), second = first;
    UNROLLED for (ptrdiff_t k = 0; k < m; k++) {
        const __m256i *column = (const __m256i *)(codes + k * stride), bar = _mm256_set1_epi16(point[k]);
        first = _mm256_or_si256(first, _mm256_cmpgt_epi16(bar, _mm256_loadu_si256(column)));
        second = _mm256_or_si256(second, _mm256_cmpgt_epi16(bar, _mm256_loadu_si256(column + 1)));
    }
    return ~(uint32_t)_mm256_movemask_epi8(
        _mm256_permute4x64_epi64(_mm256_packs_epi16(first, second), 0xD8));
}
#else
#if HAS_VECTOR_TYPES
#define ROLLED _Pragma("GCC unroll 1") /* which leaves the loop to the vectorizer */
#else
#define ROLLED
#endif

INLINE uint32_t no_less(const int16_t *codes, ptrdiff_t stride, ptrdiff_t m, const int16_t *point) {
    static const uint16_t BIT[16] = {1,   2,   4,    8,    16,   32,   64,    128,
                                     256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
    uint32_t found = 0;
    for (int half = 0; half < CODE_TILE; half += 16) {
        uint16_t word = 0;
        ROLLED for (int i = 0; i < 16; i++) {
            uint16_t bit = BIT[i];
            UNROLLED for (ptrdiff_t k = 0; k < m; k++) bit &= -(codes[k * stride + half + i] >= point[k]);
            word |= bit;
        }
        found |= (uint32_t)word << half;
    }
    return found;
}
#endif

INLINE ptrdiff_t list_corners(const CornerSet *set, ptrdiff_t m, const int16_t *point) {
    const ptrdiff_t stride = set->stride, used = set->used;
    int *restrict nearby = set->nearby;
    ptrdiff_t count = 0;
    for (ptrdiff_t first = 0; first < used; first += 2 * CODE_TILE) {
        uint64_t found = no_less(set->codes + first, stride, m, point);
        found |= (uint64_t)no_less(set->codes + first + CODE_TILE, stride, m, point) << CODE_TILE;
        for (; found; found &= found - 1) nearby[count++] = (int)first + lowest_bit(found);
    }
    return count;
}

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
        sides[v] = first + LANES <= m ? top - floor : choose(less(lane, splat((double)m)), top - floor, splat(1));
    }
    const unsigned all = (1u << m) - 1;
    const double volume = block_product(sides);
    *axes = fits & all, *reached = (below & all) == all;
    return *reached ? volume : 0;
}

INLINE double cut(CornerSet *set, ptrdiff_t m, int at, int keep) {
    const ptrdiff_t stride = set->stride;
    const double *rows = set->rows, *point = rows + at;
    int16_t *restrict codes = set->codes, code[MAX_CORNER_AXES], bar[MAX_CORNER_AXES];
    int *restrict definers = set->definers, *restrict hit = set->nearby, *restrict forks = set->forks;
    UNROLLED for (ptrdiff_t k = 0; k < m; k++) {
        const double centre = set->centre[k], reach = TOP_CODE - 1.5;
        const double place = -larger(-larger(point[k] * set->scale[k], centre - reach), -centre - reach);
        const int64_t whole = (int64_t)place, shifted = whole - (int64_t)centre;
        code[k] = (int16_t)(shifted + ((double)whole < place));
        /* A corner that ties with the point on a whole code is left out, unless scaling can underflow. */
        bar[k] = (int16_t)(shifted - ((double)whole > place) + (set->scale[k] >= 1));
    }
    const ptrdiff_t n_nearby = list_corners(set, m, bar);
    ptrdiff_t n_hit = 0, n_forks = 0;
    double gain = 0;
    for (ptrdiff_t i = 0; i < n_nearby; i++) {
        unsigned axes;
        int reached;
        const int corner = hit[i];
        gain += part_above(rows, definers + corner * m, m, point, &axes, &reached);
        hit[n_hit] = corner << 8 | (int)axes;
        forks[n_forks] = corner << 8 | (int)(axes & (axes - 1));
        n_hit += reached, n_forks += reached & ((axes & (axes - 1)) != 0);
    }
    set->n_hit = n_hit;
    if (keep || !n_hit) return gain;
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
        codes[axis * stride + corner] = (int16_t)(ends ? VACANT_CODE : code[axis]);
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
