/* The kernels of costs between points and references. Included by kernels.h. */

enum {
    FANOUT = 8, /* children of a node of the box tree */
    MAX_HEIGHT = 11
};

/* The cost of point a for reference z. Kinds up to RATIO can be bounded over a box. */
enum {
    SQUARED,           /* sum (a - z)^2 */
    SQUARED_PLUS,      /* sum max(a - z, 0)^2 */
    DIFFERENCE,        /* max (a - z) */
    RATIO,             /* max (a / z), both positive */
    PRODUCT,           /* max (a z) */
    DOT,               /* sum (a z) */
    PRODUCT_PLUS_DOT,  /* max (a z) + parameter sum (a z) */
    PRODUCT_PLUS_SUM,  /* max (a z) + parameter sum a */
    BOUNDARY,          /* |a.z| + parameter |a - |a.z| z|, z of unit length */
    ANGLE              /* |a| / cos(a, z)^parameter, z of unit length */
};

typedef struct {
    int kind;
    double parameter;
} CostRule;

/* Points as plain rows (height 0), or as a tree of boxes whose level 0 is the points themselves.
 * A node holds, for each coordinate, the FANOUT low ends and then the FANOUT high ends. */
typedef struct {
    const double *rows;
    ptrdiff_t n, m;
    int height;
    const double *nodes[MAX_HEIGHT];
    ptrdiff_t boxes[MAX_HEIGHT];
} PointTree;

typedef struct {
    double best[TILE], second[TILE], owner[TILE];
} TileResult;

typedef struct {
    void (*nearest)(const CostRule *rule, const PointTree *points, const double *tile,
                    int with_second, double enough, double *scratch, TileResult *out);
    void (*costs)(const CostRule *rule, const double *one, int one_is_point, const double *columns,
                  ptrdiff_t stride, ptrdiff_t n, ptrdiff_t m, double *out);
    double (*riesz_terms)(const double *point, const double *columns, ptrdiff_t stride,
                          ptrdiff_t n, ptrdiff_t m, double s, ptrdiff_t skip, double *terms);
} DistanceKernels;
