/* The largest best cost over the references, as epsilon and Hausdorff distance need it.
 *
 * A reference is done with as soon as one point covers it: costs no more than the largest so far.
 * Neighbours are mostly covered by the same points, so each cell of a grid keeps a pocket of those
 * that served last, and most references take one comparison with a pocket. */

enum { POCKET_VECS = POCKET / LANES };

/* A point that covers the reference, once the largest has been raised if need be. The search goes
 * on from where the last ended, which suits sorted sets. */
INLINE ptrdiff_t find_cover(int kind, ptrdiff_t m, Cover *cover, const double *reference,
                            ptrdiff_t *work) {
    vec cost[TILE_VECS], least = splat(INFINITY);
    ptrdiff_t at = cover->next;
    for (;;) {
        simple_costs(kind, (Pairs){reference, cover->columns + at, m, cover->stride, 0}, TILE_VECS, cost);
        EACH(v, TILE_VECS) least = vmin(cost[v], least);
        *work += TILE;
        if (bits(at_most(least, splat(cover->largest)))) break;
        at = at + TILE < cover->stride ? at + TILE : 0;
        if (at != cover->next) continue;
        cover->largest = lane_min(least), least = splat(INFINITY);
    }
    unsigned found = 1u << (TILE - 1);
    EACH(v, TILE_VECS) found |= bits(at_most(cost[v], splat(cover->largest))) << v * LANES;
    cover->next = at;
    return at + lowest_bit(found);
}

SHARED void pocket_point(Cover *cover, int pocket, ptrdiff_t point) {
    double *to = cover->pockets + pocket * cover->m * POCKET + cover->turn[pocket]++ % POCKET;
    ROLLED for (ptrdiff_t k = 0; k < cover->m; k++) to[k * POCKET] = cover->columns[k * cover->stride + point];
}

/* Infinite coordinates make NaN, which goes to the first cell. */
INLINE int place_on_axis(const Cover *cover, int axis, double value) {
    double place = larger(value * cover->scale[axis] + cover->shift[axis], 0);
    return (int)(place < cover->last[axis] ? place : cover->last[axis]);
}

INLINE ptrdiff_t cover_run(int kind, ptrdiff_t m, Cover *cover, const double *z, ptrdiff_t count,
                           ptrdiff_t step) {
    ptrdiff_t work = 0;
    for (; count; count--, z += step * m) {
        int cell = place_on_axis(cover, 0, z[0] - z[m - 1]);
        if (m > 2) cell += place_on_axis(cover, 1, z[1] - z[0]) * cover->width;
        int pocket = cover->pocket_of[cell];
        vec cost[POCKET_VECS];
        simple_costs(kind, (Pairs){z, cover->pockets + pocket * m * POCKET, m, POCKET, 0}, POCKET_VECS, cost);
        EACH(v, POCKET_VECS) cost[0] = vmin(cost[0], cost[v]);
        if (bits(at_most(cost[0], splat(cover->largest)))) continue;
        ptrdiff_t point = find_cover(kind, m, cover, z, &work);
        if (!pocket) {
            pocket = cover->pocket_of[cell] = cover->n_pockets++;
            memcpy(cover->pockets + pocket * m * POCKET, cover->pockets, m * POCKET * sizeof(double));
            cover->turn[pocket] = cover->turn[0];
            pocket_point(cover, 0, point);
        }
        pocket_point(cover, pocket, point);
    }
    return work;
}

/* Takes in `count` references that lie `step` rows apart. Returns how many points were searched. */
KERNEL ptrdiff_t cover_references(int kind, Cover *cover, const double *references, ptrdiff_t count,
                                  ptrdiff_t step) {
    const ptrdiff_t m = cover->m;
#define RUN(kind, m) cover_run(kind, m, cover, references, count, step)
    if (kind != DIFFERENCE) return kind == RATIO ? RUN(RATIO, m) : RUN(SQUARED, m);
    return FIXES_OBJECTIVES && m == 2 ? RUN(DIFFERENCE, 2) : RUN(DIFFERENCE, m);
#undef RUN
}
