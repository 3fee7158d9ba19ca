/* The best and second-best cost over all points, for each of a tile of references.
 *
 * With a tree, the tile descends it as one packet and skips each box that cannot improve any lane.
 * Rounding is monotonic, so the bounds hold exactly and the result is that of the plain scan. */

typedef struct {
    vec best[TILE_VECS], second[TILE_VECS], owner[TILE_VECS];
} Standing;

INLINE void offer(Standing *now, int with_second, const vec *cost, ptrdiff_t point) {
    EACH(v, TILE_VECS) {
        if (with_second) {
            now->second[v] = vmin(now->second[v], vmax(cost[v], now->best[v]));
            now->owner[v] = choose(less(cost[v], now->best[v]), splat((double)point), now->owner[v]);
        }
        now->best[v] = vmin(now->best[v], cost[v]);
    }
}

/* No cost at or above this changes any lane. */
INLINE double bar(const Standing *now, int with_second) {
    const vec *kept = with_second ? now->second : now->best;
    vec worst = kept[0];
    EACH(v, TILE_VECS) worst = vmax(worst, kept[v]);
    return lane_max(worst);
}

INLINE vec bound_term(int kind, vec point_low, vec point_high, vec ref_low, vec ref_high) {
    if (kind != SQUARED) return term(kind, point_low, ref_high);
    vec gap = vmax(vmax(point_low - ref_high, ref_low - point_high), splat(0));
    return gap * gap;
}

/* Bounds each child of a node against the tile's box; returns the children that beat `limit`. */
INLINE unsigned bound_children(int kind, ptrdiff_t m, const double *node, const double *tile_box,
                               double limit, double *bounds) {
    unsigned open = 0;
    vec bound[FANOUT / LANES] = {0};
    for (ptrdiff_t k = 0; k < m; k++) EACH(v, FANOUT / LANES) {
        const double *ends = node + 2 * FANOUT * k + v * LANES;
        vec next = bound_term(kind, load(ends), load(ends + FANOUT), splat(tile_box[2 * k]),
                              splat(tile_box[2 * k + 1]));
        bound[v] = k ? gather(kind, bound[v], next) : next;
    }
    EACH(v, FANOUT / LANES) {
        store(bounds + v * LANES, bound[v]);
        open |= bits(less(bound[v], splat(limit))) << v * LANES;
    }
    return open;
}

/* Whether one box could improve some lane: tighter than the bound for the tile's whole box. */
INLINE int helps_a_lane(int kind, ptrdiff_t m, const double *box, const double *tile,
                        const vec *kept) {
    vec bound[TILE_VECS] = {0};
    for (ptrdiff_t k = 0; k < m; k++) EACH(v, TILE_VECS) {
        vec z = load(tile + k * TILE + v * LANES);
        const double *ends = box + 2 * FANOUT * k;
        vec next = bound_term(kind, splat(ends[0]), splat(ends[FANOUT]), z, z);
        bound[v] = k ? gather(kind, bound[v], next) : next;
    }
    unsigned open = 0;
    EACH(v, TILE_VECS) open |= bits(less(bound[v], kept[v]));
    return open != 0;
}

INLINE void descend(int kind, ptrdiff_t m, const PointTree *tree, const double *tile,
                    int with_second, double enough, double *tile_box, Standing *now) {
    for (ptrdiff_t k = 0; k < m; k++) {
        vec low = load(tile + k * TILE), high = low;
        EACH(v, TILE_VECS) {
            low = vmin(low, load(tile + k * TILE + v * LANES));
            high = vmax(high, load(tile + k * TILE + v * LANES));
        }
        tile_box[2 * k] = lane_min(low);
        tile_box[2 * k + 1] = lane_max(high);
    }
    struct { double bound; int level, node; } stack[FANOUT * MAX_HEIGHT], visit, nearest_child;
    stack[0].bound = -INFINITY, stack[0].level = tree->height - 1, stack[0].node = 0;
    const ptrdiff_t node_size = 2 * FANOUT * m;
    double limit = INFINITY, bounds[FANOUT];
    for (int top = 1; top && limit > enough;) {
        visit = stack[--top];
        if (visit.bound >= limit) continue;
        if (limit < INFINITY) {
            const double *parent = tree->nodes[visit.level + 1] + visit.node / FANOUT * node_size;
            if (!helps_a_lane(kind, m, parent + visit.node % FANOUT, tile,
                              with_second ? now->second : now->best))
                continue;
        }
        const double *node = tree->nodes[visit.level] + visit.node * node_size;
        ptrdiff_t first = (ptrdiff_t)visit.node * FANOUT, left = tree->boxes[visit.level] - first;
        if (visit.level == 0) {
            for (int child = 0; child < (left < FANOUT ? left : FANOUT); child++) {
                vec cost[TILE_VECS];
                tile_costs(kind, 0, m, node + child, 2 * FANOUT, 1, tile, TILE, cost);
                offer(now, with_second, cost, first + child);
            }
            limit = bar(now, with_second);
            continue;
        }
        unsigned open = bound_children(kind, m, node, tile_box, limit, bounds);
        if (left < FANOUT) open &= (1u << left) - 1;
        if (!open) continue;
        int least_at = top;
        double least = INFINITY;
        for (; open; open &= open - 1, top++) {
            int child = lowest_bit(open);
            stack[top].bound = bounds[child];
            stack[top].level = visit.level - 1;
            stack[top].node = (int)first + child;
            least_at = bounds[child] < least ? top : least_at;
            least = bounds[child] < least ? bounds[child] : least;
        }
        nearest_child = stack[least_at];
        stack[least_at] = stack[top - 1];
        stack[top - 1] = nearest_child;
    }
}

INLINE void search(int kind, double parameter, ptrdiff_t m, const PointTree *points,
                   const double *tile, int with_second, double enough, double *scratch,
                   TileResult *out) {
    Standing now;
    EACH(v, TILE_VECS) now.best[v] = now.second[v] = splat(INFINITY), now.owner[v] = splat(0);
    if (kind <= RATIO && points->height) {
        descend(kind, m, points, tile, with_second, enough, scratch, &now);
    } else {
        for (ptrdiff_t first = 0; first < points->n; first += TILE) {
            ptrdiff_t end = first + TILE < points->n ? first + TILE : points->n;
            for (ptrdiff_t i = first; i < end; i++) {
                vec cost[TILE_VECS];
                tile_costs(kind, parameter, m, points->rows + i * m, 1, 1, tile, TILE, cost);
                offer(&now, with_second, cost, i);
            }
            if (enough > -INFINITY && bar(&now, with_second) <= enough) break;
        }
    }
    EACH(v, TILE_VECS) {
        store(out->best + v * LANES, now.best[v]);
        store(out->second + v * LANES, now.second[v]);
        store(out->owner + v * LANES, now.owner[v]);
    }
}

/* Stops early once every lane is at most `enough`. scratch holds 2 m values. */
KERNEL void nearest(const CostRule *rule, const PointTree *points, const double *tile,
                    int with_second, double enough, double *scratch, TileResult *out) {
    const ptrdiff_t m = points->m;
#define SEARCH(kind, m)                                                                   \
    (with_second ? search(kind, rule->parameter, m, points, tile, 1, enough, scratch, out) \
                 : search(kind, rule->parameter, m, points, tile, 0, enough, scratch, out))
#define CASE(kind) (kind <= PRODUCT && m == 2 ? SEARCH(kind, 2) : \
                    kind <= PRODUCT && m == 3 ? SEARCH(kind, 3) : SEARCH(kind, m))
    SWITCH_ON_KIND(rule->kind, CASE)
#undef CASE
#undef SEARCH
}
