/* The kernels of hypervolume. Included by kernels.h. */

enum {
    MAX_CORNER_AXES = 4,
    MAX_OVERLAP = 10 /* most points that inclusion-exclusion takes */
};

/* The points rows[index[0..n)] seen inside the box [low, high). Rows, low and high are padded to
 * `width`, a multiple of BLOCK, with 0, 0 and 1. */
typedef struct {
    const double *rows, *low, *high;
    const int *index;
    ptrdiff_t n, m, width;
} BoxedPoints;

/* Upper corners, negated, as columns; a vacant slot holds INFINITY. For each axis a corner names,
 * by its offset, the row that bounds it there. `hit` and `born` are scratch, of `stride` values. */
typedef struct {
    double *columns;
    int *definers, *vacant, *hit, *born;
    ptrdiff_t stride, used, n_vacant;
} CornerSet;

typedef struct {
    ptrdiff_t (*neighbours)(const double *point, const double *columns, ptrdiff_t stride,
                            ptrdiff_t n, ptrdiff_t m, ptrdiff_t skip, double *high,
                            double *scratch, int *index);
    ptrdiff_t (*choose_pivot)(const BoxedPoints *points, double *pivot, double *counts);
    double (*overlap_volume)(const BoxedPoints *points, double *scratch);
    double (*cut_corners)(CornerSet *set, ptrdiff_t m, const double *rows, int at);
    void (*cast_rays)(const double *rows, ptrdiff_t n, ptrdiff_t m, ptrdiff_t width,
                      const double *starts, const double *slowness, double *lengths);
} VolumeKernels;
