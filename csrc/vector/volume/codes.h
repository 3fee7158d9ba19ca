/* Finding the corners that a point may reach, by 16-bit codes of their coordinates. */

/* Which of CODE_TILE corners have codes that are nowhere less than the point's. */
#if defined(HAS_AVX2_INTRINSICS)
INLINE uint32_t no_less(const int16_t *codes, ptrdiff_t stride, ptrdiff_t m, const int16_t *point) {
    __m256i first = _mm256_setzero_si256(), second = first;
    UNROLLED for (ptrdiff_t k = 0; k < m; k++) {
        const __m256i *column = (const __m256i *)(codes + k * stride), bar = _mm256_set1_epi16(point[k]);
        first = _mm256_or_si256(first, _mm256_cmpgt_epi16(bar, _mm256_loadu_si256(column)));
        second = _mm256_or_si256(second, _mm256_cmpgt_epi16(bar, _mm256_loadu_si256(column + 1)));
    }
    return ~(uint32_t)_mm256_movemask_epi8(
        _mm256_permute4x64_epi64(_mm256_packs_epi16(first, second), 0xD8));
}
#else
#if HAS_VECTOR_TYPES
#define ROLLED _Pragma("GCC unroll 1") /* which leaves the loop to the vectorizer */
#else
#define ROLLED
#endif

INLINE uint32_t no_less(const int16_t *codes, ptrdiff_t stride, ptrdiff_t m, const int16_t *point) {
    static const uint16_t BIT[16] = {1,   2,   4,    8,    16,   32,   64,    128,
                                     256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
    uint32_t found = 0;
    for (int half = 0; half < CODE_TILE; half += 16) {
        uint16_t word = 0;
        ROLLED for (int i = 0; i < 16; i++) {
            uint16_t bit = BIT[i];
            UNROLLED for (ptrdiff_t k = 0; k < m; k++) bit &= -(codes[k * stride + half + i] >= point[k]);
            word |= bit;
        }
        found |= (uint32_t)word << half;
    }
    return found;
}
#endif

INLINE ptrdiff_t list_corners(const CornerSet *set, ptrdiff_t m, const int16_t *point) {
    const ptrdiff_t stride = set->stride, used = set->used;
    int *restrict nearby = set->nearby;
    ptrdiff_t count = 0;
    for (ptrdiff_t first = 0; first < used; first += 2 * CODE_TILE) {
        uint64_t found = no_less(set->codes + first, stride, m, point);
        found |= (uint64_t)no_less(set->codes + first + CODE_TILE, stride, m, point) << CODE_TILE;
        for (; found; found &= found - 1) nearby[count++] = (int)first + lowest_bit(found);
    }
    return count;
}
