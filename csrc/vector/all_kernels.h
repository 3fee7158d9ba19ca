/* Included by each level_*.c after it has defined vec, mask and their operations. */
#include <math.h>
#include <string.h>

#include "kernels.h"

#include "lanes.h"
#include "cost.h"

#include "compare.h"
#include "nearest.h"
#include "neighbours.h"
#include "corners.h"
#include "order.h"
#include "overlap.h"
#include "pivot.h"
#include "relax.h"
#include "riesz.h"

#define ALL_KERNELS                                                                       \
    {nearest, costs, square_roots, riesz_terms, compare, neighbours, choose_pivot,        \
     overlap_volume, relax_row, extremes, cut_corners, push_ranks, least_two, count_below}
