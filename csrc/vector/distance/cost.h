/* The cost of a point for a reference, for every kind in kernels.h. */

/* Expands CASE once for each kind, so that each gets a loop with no test of the kind in it. */
#define SWITCH_ON_KIND(kind, CASE)                                  \
    switch (kind) {                                                 \
    case SQUARED: CASE(SQUARED); break;                             \
    case SQUARED_PLUS: CASE(SQUARED_PLUS); break;                   \
    case DIFFERENCE: CASE(DIFFERENCE); break;                       \
    case RATIO: CASE(RATIO); break;                                 \
    case PRODUCT: CASE(PRODUCT); break;                             \
    case DOT: CASE(DOT); break;                                     \
    case PRODUCT_PLUS_DOT: CASE(PRODUCT_PLUS_DOT); break;           \
    case PRODUCT_PLUS_SUM: CASE(PRODUCT_PLUS_SUM); break;           \
    case BOUNDARY: CASE(BOUNDARY); break;                           \
    default: CASE(ANGLE);                                           \
    }

INLINE vec term(int kind, vec a, vec z) {
    vec gap = a - z;
    switch (kind) {
    case SQUARED: return gap * gap;
    case SQUARED_PLUS: gap = vmax(gap, splat(0)); return gap * gap;
    case DIFFERENCE: return gap;
    case RATIO: return a / z;
    default: return a * z;
    }
}

INLINE vec gather(int kind, vec so_far, vec next) {
    int sums = kind <= SQUARED_PLUS || kind == DOT || kind >= BOUNDARY;
    return sums ? so_far + next : vmax(so_far, next);
}

INLINE vec extra_term(int kind, vec a, vec z) {
    return kind == PRODUCT_PLUS_DOT ? a * z : kind == PRODUCT_PLUS_SUM ? a : a * a;
}

/* One vector, whose coordinates lie `step` apart, against a tile of columns. */
INLINE void tile_costs(int kind, double parameter, ptrdiff_t m, const double *one, ptrdiff_t step,
                       int one_is_point, const double *tile, ptrdiff_t stride, vec *out) {
#define POINT(k, v) (one_is_point ? splat(one[(k) * step]) : load(tile + (k) * stride + v * LANES))
#define REF(k, v) (one_is_point ? load(tile + (k) * stride + v * LANES) : splat(one[(k) * step]))
    vec extra[TILE_VECS];
    EACH(v, TILE_VECS) {
        out[v] = term(kind, POINT(0, v), REF(0, v));
        extra[v] = extra_term(kind, POINT(0, v), REF(0, v));
    }
    for (ptrdiff_t k = 1; k < m; k++) EACH(v, TILE_VECS) {
        out[v] = gather(kind, out[v], term(kind, POINT(k, v), REF(k, v)));
        extra[v] += extra_term(kind, POINT(k, v), REF(k, v));
    }
    EACH(v, TILE_VECS) {
        if (kind == PRODUCT_PLUS_DOT || kind == PRODUCT_PLUS_SUM) {
            out[v] += splat(parameter) * extra[v];
        } else if (kind == BOUNDARY) {
            /* A second pass, since |a|^2 - along^2 cancels for a point near the ray. */
            vec along = vabs(out[v]), across = splat(0);
            for (ptrdiff_t k = 0; k < m; k++) across += term(SQUARED, POINT(k, v), along * REF(k, v));
            out[v] = along + splat(parameter) * vsqrt(across);
        } else if (kind == ANGLE) {
            vec length = vsqrt(extra[v]);
            vec scaled = length * vpow(length / out[v], parameter);
            out[v] = or_zero(less(splat(0), length),
                             choose(less(splat(0), out[v]), scaled, splat(INFINITY)));
        }
    }
#undef POINT
#undef REF
}

KERNEL void costs(const CostRule *rule, const double *one, int one_is_point, const double *columns,
                  ptrdiff_t stride, ptrdiff_t n, ptrdiff_t m, double *out) {
    vec cost[TILE_VECS];
#define CASE(kind)                                                                            \
    for (ptrdiff_t i = 0; i < n; i += TILE) {                                                 \
        if (one_is_point) tile_costs(kind, rule->parameter, m, one, 1, 1, columns + i, stride, cost); \
        else tile_costs(kind, rule->parameter, m, one, 1, 0, columns + i, stride, cost);      \
        EACH(v, TILE_VECS) store(out + i + v * LANES, cost[v]);                               \
    }
    SWITCH_ON_KIND(rule->kind, CASE)
#undef CASE
}
