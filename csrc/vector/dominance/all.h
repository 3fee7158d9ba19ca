#include "compare.h"

#define DOMINANCE_KERNELS {compare, push_ranks}
