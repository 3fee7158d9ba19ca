/* How far each of a TILE of rays runs before a point dominates it, up to 1: Θ(m n). */

INLINE void cast(const double *rows, ptrdiff_t n, ptrdiff_t m, ptrdiff_t width, const double *starts,
                 const double *slowness, double *lengths) {
    enum { VECS = TILE_VECS < 2 ? TILE_VECS : 2, ROWS = 4 };
    for (int first = 0; first < TILE; first += VECS * LANES) {
        vec length[VECS];
        EACH(v, VECS) length[v] = splat(1);
        for (ptrdiff_t i = 0; i < n; i += ROWS) {
            const double *row[ROWS];
            vec entry[ROWS][VECS];
            EACH(j, ROWS) row[j] = rows + (i + j < n ? i + j : i) * width;
            EACH(j, ROWS) EACH(v, VECS) entry[j][v] = splat(0);
            for (ptrdiff_t k = 0; k < m; k++) EACH(j, ROWS) EACH(v, VECS) {
                const ptrdiff_t at = k * TILE + first + v * LANES;
                const vec gap = starts ? splat(row[j][k]) - load(starts + at) : splat(row[j][k]);
                entry[j][v] = vmax(entry[j][v], gap * load(slowness + at));
            }
            EACH(j, ROWS) EACH(v, VECS) length[v] = vmin(length[v], entry[j][v]);
        }
        EACH(v, VECS) store(lengths + first + v * LANES, length[v]);
    }
}

/* `starts` and `slowness` are columns of TILE values: where each ray starts (NULL for the origin),
 * and the inverse of its direction. The n rows are `width` apart. */
KERNEL void cast_rays(const double *rows, ptrdiff_t n, ptrdiff_t m, ptrdiff_t width,
                      const double *starts, const double *slowness, double *lengths) {
    if (starts) cast(rows, n, m, width, starts, slowness, lengths);
    else cast(rows, n, m, width, NULL, slowness, lengths);
}
