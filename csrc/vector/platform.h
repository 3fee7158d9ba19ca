/* What this compiler and processor can build. */
#ifndef PYINDICATORS_PLATFORM_H
#define PYINDICATORS_PLATFORM_H

/* Kernels do arithmetic on vectors with plain operators. clang-cl can, and defines no __GNUC__. */
#if (defined(__GNUC__) || defined(__clang__)) && !defined(SCALAR_KERNELS)
#define HAS_VECTOR_TYPES 1
#else
#define HAS_VECTOR_TYPES 0
#endif

#if HAS_VECTOR_TYPES && defined(__x86_64__)
#define HAS_X86_LEVELS 1
#else
#define HAS_X86_LEVELS 0
#endif

#if HAS_VECTOR_TYPES && defined(__aarch64__)
#define HAS_NEON_LEVEL 1
#else
#define HAS_NEON_LEVEL 0
#endif

#endif
