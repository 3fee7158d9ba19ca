/* Two lanes through the compiler's generic vectors; one lane where it has none. */
#include <math.h>
#include <stdint.h>
#include <string.h>

#include "platform.h"

#define KERNEL static

#if HAS_VECTOR_TYPES
#define INLINE static inline __attribute__((always_inline))
enum { LANES = 2 };
typedef double vec __attribute__((vector_size(16)));
typedef int64_t mask __attribute__((vector_size(16)));

INLINE vec splat(double a) { return (vec){a, a}; }
INLINE vec vsqrt(vec a) { return (vec){sqrt(a[0]), sqrt(a[1])}; }
INLINE vec choose(mask where, vec yes, vec no) {
    return (vec)((where & (mask)yes) | (~where & (mask)no));
}
INLINE vec swap_lanes(vec a, int apart) { return (vec){a[apart], a[0]}; }
INLINE double first_lane(vec a) { return a[0]; }
#else
#define INLINE static inline
enum { LANES = 1 };
typedef double vec;
typedef int mask;

INLINE vec splat(double a) { return a; }
INLINE vec vsqrt(vec a) { return sqrt(a); }
INLINE vec choose(mask where, vec yes, vec no) { return where ? yes : no; }
INLINE vec swap_lanes(vec a, int apart) { return a; }
INLINE double first_lane(vec a) { return a; }
#endif

INLINE vec load(const double *from) {
    vec a;
    memcpy(&a, from, sizeof a);
    return a;
}
INLINE void store(double *to, vec a) { memcpy(to, &a, sizeof a); }
INLINE mask both(mask a, mask b) { return a & b; }
INLINE vec or_zero(mask where, vec yes) { return choose(where, yes, splat(0)); }

#if HAS_X86_LEVELS
/* GCC 12 can crash on the generic comparisons here at -O2. */
#include <emmintrin.h>
INLINE mask less(vec a, vec b) { return (mask)_mm_cmplt_pd(a, b); }
INLINE mask at_most(vec a, vec b) { return (mask)_mm_cmple_pd(a, b); }
INLINE vec vmin(vec a, vec b) { return _mm_min_pd(a, b); }
INLINE vec vmax(vec a, vec b) { return _mm_max_pd(a, b); }
INLINE unsigned bits(mask a) { return (unsigned)_mm_movemask_pd((vec)a); }
#else
INLINE mask less(vec a, vec b) { return (mask)(a < b); }
INLINE mask at_most(vec a, vec b) { return (mask)(a <= b); }
INLINE vec vmin(vec a, vec b) { return choose(less(a, b), a, b); }
INLINE vec vmax(vec a, vec b) { return choose(less(b, a), a, b); }
INLINE unsigned bits(mask a) {
    double ones[2] = {0, 0};
    store(ones, or_zero(a, splat(1)));
    return (ones[0] != 0) | (ones[1] != 0) << 1;
}
#endif

#include "all_kernels.h"
const Kernels portable_kernels = ALL_KERNELS;
