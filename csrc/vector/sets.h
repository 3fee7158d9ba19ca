/* Bit sets of SET_SIZE points, held as one for each of SET_LEVELS levels. */

#if HAS_VECTOR_TYPES
typedef uint64_t words __attribute__((vector_size(8 * LANES), aligned(8), may_alias));
#else
typedef uint64_t words;
#endif

enum { SET_VECS = SET_WORDS / LANES };

#define SET(sets, level) ((words *)(sets) + (level) * SET_VECS)

INLINE int is_empty(const words *set) {
    words any = set[0];
    uint64_t lanes[LANES], found = 0;
    EACH(v, SET_VECS) any |= set[v];
    memcpy(lanes, &any, sizeof any);
    EACH(lane, LANES) found |= lanes[lane];
    return !found;
}
