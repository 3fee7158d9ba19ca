#include "platform.h"

#if HAS_X86_LEVELS
#include "x86_intrinsics.h"

#define KERNEL static __attribute__((target("avx2")))
#define INLINE KERNEL inline __attribute__((always_inline))

enum { LANES = 4 };
typedef double vec __attribute__((vector_size(32)));
typedef vec mask;

INLINE vec load(const double *from) { return _mm256_loadu_pd(from); }
INLINE void store(double *to, vec a) { _mm256_storeu_pd(to, a); }
INLINE vec splat(double a) { return _mm256_set1_pd(a); }
INLINE vec vmin(vec a, vec b) { return _mm256_min_pd(a, b); }
INLINE vec vmax(vec a, vec b) { return _mm256_max_pd(a, b); }
INLINE vec vsqrt(vec a) { return _mm256_sqrt_pd(a); }
INLINE mask less(vec a, vec b) { return _mm256_cmp_pd(a, b, _CMP_LT_OQ); }
INLINE mask at_most(vec a, vec b) { return _mm256_cmp_pd(a, b, _CMP_LE_OQ); }
INLINE mask both(mask a, mask b) { return _mm256_and_pd(a, b); }
INLINE vec choose(mask where, vec yes, vec no) { return _mm256_blendv_pd(no, yes, where); }
INLINE vec or_zero(mask where, vec yes) { return _mm256_and_pd(where, yes); }
INLINE unsigned bits(mask a) { return (unsigned)_mm256_movemask_pd(a); }
INLINE vec swap_lanes(vec a, int apart) {
    return apart == 2 ? _mm256_permute2f128_pd(a, a, 1) : _mm256_permute_pd(a, 5);
}
INLINE double first_lane(vec a) { return a[0]; }

#include "all_kernels.h"
const Kernels avx2_kernels = ALL_KERNELS;
#endif
