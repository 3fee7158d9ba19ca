#include "range.h"

#include "cost.h"

#include "cover.h"
#include "riesz.h"
#include "scan.h"
#include "screen.h"
#include "shortlist.h"

#include "nearest.h"

#define DISTANCE_KERNELS \
    {nearest, costs, riesz_terms, cover_references, copy_uncovered, magnitudes, SCREEN}
