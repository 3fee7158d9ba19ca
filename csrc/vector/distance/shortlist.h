/* Passes over the references whose additive epsilon is surely no more than a bar: if the sets just
 * below a reference plus the bar have a point in common, that point covers it. */

/* Copies the other references to `out`, which holds count m + m + BLOCK values, and counts them. */
KERNEL ptrdiff_t copy_uncovered(const Shortlist *listed, const double *references, ptrdiff_t count,
                                double *out) {
    const ptrdiff_t m = listed->m;
    double *levels = out + count * m;
    ptrdiff_t kept = 0;
    for (; count; count--, references += m) {
        /* Whole vectors read past a row, so the last few rows are passed on unread. */
        if (count * m >= m + BLOCK) {
            ROLLED for (ptrdiff_t k = 0; k < m; k += LANES) {
                vec place = (load(references + k) - load(listed->lows + k)) * load(listed->scales + k);
                place = vmax(place + load(listed->shifts + k), splat(0));
                /* This leaves the nearest whole number in the low bits. */
                store(levels + k, vmin(place, splat(SET_LEVELS - 1)) + splat(0x1p52));
            }
            words common[SET_VECS];
            EACH(v, SET_VECS) common[v] = SET(listed->sets, SET_LEVELS - 1)[v];
            ROLLED for (ptrdiff_t k = 0; k < m; k++) {
                uint64_t level;
                memcpy(&level, levels + k, sizeof level);
                EACH(v, SET_VECS) common[v] &= SET(listed->sets, k * SET_LEVELS + (uint32_t)level)[v];
            }
            if (!is_empty(common)) continue;
        }
        memcpy(out + kept++ * m, references, (size_t)m * sizeof(double));
    }
    return kept;
}
