#include "platform.h"

#if HAS_NEON_LEVEL
#include <arm_neon.h>

#define KERNEL static
#define INLINE static inline __attribute__((always_inline))

enum { LANES = 2 };
typedef float64x2_t vec;
typedef uint64x2_t mask;

INLINE vec load(const double *from) { return vld1q_f64(from); }
INLINE void store(double *to, vec a) { vst1q_f64(to, a); }
INLINE vec splat(double a) { return vdupq_n_f64(a); }
INLINE vec vsqrt(vec a) { return vsqrtq_f64(a); }
INLINE mask less(vec a, vec b) { return vcltq_f64(a, b); }
INLINE mask at_most(vec a, vec b) { return vcleq_f64(a, b); }
INLINE mask both(mask a, mask b) { return vandq_u64(a, b); }
INLINE vec choose(mask where, vec yes, vec no) { return vbslq_f64(where, yes, no); }
/* Not vminq and vmaxq, which treat NaN and signed zeros unlike the other levels. */
INLINE vec vmin(vec a, vec b) { return choose(less(a, b), a, b); }
INLINE vec vmax(vec a, vec b) { return choose(less(b, a), a, b); }
INLINE vec or_zero(mask where, vec yes) {
    return vreinterpretq_f64_u64(vandq_u64(where, vreinterpretq_u64_f64(yes)));
}
INLINE unsigned bits(mask a) { return (unsigned)vaddvq_u64(vandq_u64(a, (mask){1, 2})); }
INLINE vec swap_lanes(vec a, int apart) { return vextq_f64(a, a, 1); }
INLINE double first_lane(vec a) { return vgetq_lane_f64(a, 0); }

#include "all_kernels.h"
const Kernels neon_kernels = ALL_KERNELS;
#endif
