/* The region that no point dominates, as disjoint boxes: one below each local upper bound
 * (Lacour, Klamroth and Fonseca, 2017). Where coordinates tie, the later point counts as larger. */

INLINE double cut(CornerSet *set, ptrdiff_t m, const double *rows, int at) {
    const ptrdiff_t stride = set->stride;
    const double *point = rows + at;
    double *restrict columns = set->columns, opposite[MAX_CORNER_AXES], gain = 0;
    int *restrict definers = set->definers, *restrict hit = set->hit, *restrict born = set->born;
    for (ptrdiff_t k = 0; k < m; k++) opposite[k] = -point[k];
    const ptrdiff_t n_hit = list_inside(columns, stride, set->used, m, -1, opposite, hit);
    if (n_hit * m > set->n_vacant) return -1;
    ptrdiff_t n_born = 0;
    for (ptrdiff_t i = 0; i < n_hit; i++) {
        const int *own = definers + hit[i] * m;
        double volume = 1;
        UNROLLED for (ptrdiff_t j = 0; j < m; j++) {
            double floor = point[j];
            UNROLLED for (ptrdiff_t k = 0; k < j; k++) floor = larger(floor, rows[own[k] + j]);
            volume *= -columns[j * stride + hit[i]] - floor;
            UNROLLED for (ptrdiff_t k = j + 1; k < m; k++) floor = larger(floor, rows[own[k] + j]);
            /* Lowered to the point on this axis, the corner stays one if its other definers fit. */
            born[n_born] = hit[i] * MAX_CORNER_AXES + (int)j;
            n_born += floor <= point[j];
        }
        gain += volume;
    }
    ptrdiff_t used = set->used, n_vacant = set->n_vacant;
    for (ptrdiff_t i = 0; i < n_born; i++) {
        const ptrdiff_t parent = (unsigned)born[i] / MAX_CORNER_AXES;
        const ptrdiff_t axis = (unsigned)born[i] % MAX_CORNER_AXES, child = set->vacant[--n_vacant];
        UNROLLED for (ptrdiff_t k = 0; k < m; k++) {
            columns[k * stride + child] = columns[k * stride + parent];
            definers[child * m + k] = definers[parent * m + k];
        }
        columns[axis * stride + child] = opposite[axis];
        definers[child * m + axis] = at;
        used = child < used ? used : child + 1;
    }
    for (ptrdiff_t i = 0; i < n_hit; i++) {
        columns[hit[i]] = INFINITY;
        set->vacant[n_vacant++] = hit[i];
    }
    set->used = used, set->n_vacant = n_vacant;
    return gain;
}

/* Takes out what the point at rows[at] dominates, and returns that volume; or -1, with nothing
 * changed, if the set needs more room. m is 3 or 4, and the first row is all -INFINITY. */
KERNEL double cut_corners(CornerSet *set, ptrdiff_t m, const double *rows, int at) {
    return m == 3 ? cut(set, 3, rows, at) : cut(set, 4, rows, at);
}
