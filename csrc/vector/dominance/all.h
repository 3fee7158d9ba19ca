#include "compare.h"
#include "sieve.h"
#include "sweep.h"

#define DOMINANCE_KERNELS {compare, push_ranks, fill_axis, rank_members, raise_ranks, keep_covered}
