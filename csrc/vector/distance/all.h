#include "cost.h"
#include "nearest.h"
#include "riesz.h"

#define DISTANCE_KERNELS {nearest, costs, riesz_terms}
