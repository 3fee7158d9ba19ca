#include "kernels.h"

extern const Kernels portable_kernels, avx2_kernels, avx512_kernels;

const Kernels *kernels_at_level(int level) {
#if defined(__GNUC__) && defined(__x86_64__)
    __builtin_cpu_init();
    if (level == 2 && __builtin_cpu_supports("avx512f")) return &avx512_kernels;
    if (level == 1 && __builtin_cpu_supports("avx2")) return &avx2_kernels;
#endif
    return level == 0 ? &portable_kernels : NULL;
}
