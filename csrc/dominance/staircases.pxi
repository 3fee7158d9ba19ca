"""Pareto ranks in three objectives, by binary search over the fronts (Jensen, 2003).

Rows are distinct and in lexicographic order. Ranks from `limit` on are reported as `limit`.
O(n log² n) time, O(n) memory.
"""

from libc.math cimport INFINITY
from libc.string cimport memcpy, memmove

from .support cimport (
    Entry,
    RankSet,
    Sorter,
    Worker,
    add_rank,
    drop_rank,
    make_rank_set,
    rank_before,
)
from .vector cimport BLOCK, kernels


cdef struct Staircase:
    # The front's points that are nondominated in (y, z), named by their rank in y. A sorted array
    # while short, then a bit tree: few fronts can grow long enough to need its n / 8 bytes.
    int* keys
    RankSet* tree
    int size, capacity


cdef inline int place_of(const Staircase* stairs, int key) noexcept nogil:
    """The place of the last key below this one; keys[0] is a sentinel."""
    cdef int half, at = 0, size = stairs.size
    while size > 1:
        half = size >> 1
        at += half * (stairs.keys[at + half] < key)
        size -= half
    return at


cdef inline bint covers(const Staircase* stairs, int key, const double* heights) noexcept nogil:
    cdef int before = (stairs.keys[place_of(stairs, key)] if stairs.tree == NULL
                       else rank_before(stairs.tree, key))
    return (before != 0) & (heights[before] <= heights[key])


cdef int make_room(Staircase* stairs, Py_ssize_t n, int* after, Worker worker) except -1 nogil:
    cdef int i
    cdef int* keys = stairs.keys
    if stairs.size < max(n // 256, 64):
        stairs.capacity *= 4
        stairs.keys = worker.ints(stairs.capacity)
        memcpy(stairs.keys, keys, stairs.size * sizeof(int))
        return 0
    stairs.tree = <RankSet*>worker.take(1, sizeof(RankSet))
    make_rank_set(stairs.tree, n + 1, worker)
    for i in range(stairs.size):
        add_rank(stairs.tree, keys[i])
        if i:
            after[keys[i]] = keys[i + 1] if i + 1 < stairs.size else 0
    keys[0] = keys[1]  # from now on, the head of the list through `after`
    return 0


cdef inline void insert(Staircase* stairs, int key, const double* heights,
                        int* after) noexcept nogil:
    cdef int at, end
    cdef int* link
    if stairs.tree == NULL:
        end = at = place_of(stairs, key) + 1
        while end < stairs.size and heights[stairs.keys[end]] >= heights[key]:
            end += 1
        memmove(stairs.keys + at + 1, stairs.keys + end, (stairs.size - end) * sizeof(int))
        stairs.keys[at] = key
        stairs.size += at + 1 - end
        return
    at = rank_before(stairs.tree, key)
    link = after + at if at else stairs.keys
    end = link[0]
    while end and heights[end] >= heights[key]:
        drop_rank(stairs.tree, end)
        end = after[end]
    link[0], after[key] = key, end
    add_rank(stairs.tree, key)


cdef int rank_by_staircases(const int* points, Py_ssize_t count, const int* keys, const double* zs,
                            Py_ssize_t n, int first_rank, int limit, int* ranks,
                            Worker worker) except -1 nogil:
    limit -= first_rank
    cdef double* heights = worker.doubles(n + 1)
    cdef int* after = worker.ints(n + 1)
    cdef int* first_keys = worker.ints(4 * min(count, limit))
    cdef Staircase* fronts = <Staircase*>worker.take(min(count, limit), sizeof(Staircase))
    cdef Py_ssize_t i, rank, high, middle, n_fronts = 0
    cdef int key
    heights[0] = INFINITY
    for i in range(count):
        heights[keys[points[i]]] = zs[points[i]]
    for i in range(count):
        key, rank, high = keys[points[i]], 0, n_fronts
        while rank < high:
            middle = (rank + high) >> 1
            if covers(fronts + middle, key, heights):
                rank = middle + 1
            else:
                high = middle
        ranks[points[i]] = first_rank + <int>rank
        if rank == limit:
            continue
        if rank == n_fronts:
            first_keys[4 * rank] = 0
            fronts[rank] = Staircase(first_keys + 4 * rank, NULL, 1, 4)
            n_fronts += 1
        if fronts[rank].tree == NULL and fronts[rank].size == fronts[rank].capacity:
            make_room(fronts + rank, n, after, worker)
        insert(fronts + rank, key, heights, after)
        worker.spend(200)
    return 0


cdef int ranks_3d(const double* ys, const double* zs, Py_ssize_t n, int limit, int* ranks,
                  Sorter sorter, Worker worker) except -1 nogil:
    """Fronts are peeled off by a quicker sweep for as long as they are large."""
    cdef int* keys = worker.ints(n)
    cdef int* left = worker.ints(n)
    cdef double* nodes = worker.doubles(n + 1 + (n + 1) // 7 + 12 * BLOCK)
    cdef Py_ssize_t i, before = 2 * n, count = n
    cdef int rank = 0
    cdef double lowest, highest
    cdef Entry* by_y = sorter.by_column(ys, n, 1)
    for i in range(n):
        keys[by_y[i].index], left[i], ranks[i] = <int>i + 1, <int>i, 0
    kernels().extremes(zs, n, &lowest, &highest)
    while highest < INFINITY and rank < limit and n // 16 < count < before - before // 12:
        worker.spend(20 * count)
        before, count = count, kernels().dominance.keep_covered(left, count, keys, zs, n + 1, nodes)
        rank += 1
        for i in range(count):
            ranks[left[i]] = rank
    if count and rank < limit:
        rank_by_staircases(left, count, keys, zs, n, rank, limit, ranks, worker)
    return 0
