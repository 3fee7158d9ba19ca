"""Orders points so that neighbours come together, and builds a tree of boxes on that order.

This is a k-d split by counting sorts. Cuts are approximate, which costs pruning but never accuracy.
"""

from libc.math cimport INFINITY, fabs
from libc.string cimport memcpy, memset

from .support cimport Arena
from .vector cimport FANOUT, PointTree, highest_bit

cdef enum:
    MAX_BUCKETS = 256
    SAMPLE = 24
    MAX_ZOOMS = 4


cdef struct Splitter:
    const double* rows
    Py_ssize_t m
    int group
    int* spare
    unsigned char* bucket


cdef inline int bits_to_split(Py_ssize_t n, int group) noexcept nogil:
    return highest_bit((n - 1) // group) + 1 if n > group else 0


cdef void sort_along_widest(Splitter* s, int* order, Py_ssize_t n, int zooms) noexcept nogil:
    cdef Py_ssize_t i, k, axis = 0, m = s.m, step = max(n // SAMPLE, 1)
    cdef double value, low, high, start = 0, widest = 0
    for k in range(m):
        low, high = INFINITY, -INFINITY
        i = 0
        while i < n:
            value = s.rows[order[i] * m + k]
            if fabs(value) < 1e300:
                low, high = min(low, value), max(high, value)
            i += step
        if high - low > widest:
            axis, start, widest = k, low, high - low
    cdef int size, total = 0, crowd = 0, crowd_at = 0, n_buckets = <int>min(n, MAX_BUCKETS)
    cdef double scale = 0.9 * n_buckets / widest
    if not 0 < scale < INFINITY:
        return
    cdef int[MAX_BUCKETS] counts
    cdef const double* column = s.rows + axis
    cdef unsigned char* bucket = s.bucket
    cdef int* spare = s.spare
    cdef double margin = 0.05 * n_buckets, last = n_buckets - 1
    memset(counts, 0, n_buckets * sizeof(int))
    for i in range(n):
        value = (column[order[i] * m] - start) * scale + margin
        size = <int>min(max(value, 0.0), last)
        bucket[i] = <unsigned char>size
        counts[size] += 1
    for i in range(n_buckets):
        size = counts[i]
        if size > n // 2:
            crowd, crowd_at = size, total
        counts[i] = total
        total += size
    for i in range(n):
        spare[counts[bucket[i]]] = order[i]
        counts[bucket[i]] += 1
    memcpy(order, spare, n * sizeof(int))
    # A far row squeezes all the others into one bucket.
    if crowd > s.group and zooms:
        sort_along_widest(s, order + crowd_at, crowd, zooms - 1)


cdef void split(Splitter* s, int* order, Py_ssize_t n, int passes) noexcept nogil:
    cdef int bits = bits_to_split(n, s.group)
    if bits == 0:
        return
    sort_along_widest(s, order, n, MAX_ZOOMS)
    cdef Py_ssize_t start = 0, part = <Py_ssize_t>s.group << (bits - (bits + passes - 1) // passes)
    while start < n:
        split(s, order + start, min(part, n - start), passes - 1)
        start += part


cdef int* spatial_order(const double* rows, Py_ssize_t n, Py_ssize_t m, int group, int max_bits,
                        Arena arena) except NULL nogil:
    """Each run of `group` indices is compact. One pass cuts into at most 2^max_bits slabs."""
    cdef Py_ssize_t i
    cdef int* order = arena.ints(n)
    cdef Splitter s = Splitter(rows, m, group, arena.ints(n), <unsigned char*>arena.take(n, 1))
    for i in range(n):
        order[i] = <int>i
    # A front has m - 1 dimensions, and each needs a pass.
    split(&s, order, n, <int>max((bits_to_split(n, group) + max_bits - 1) // max_bits, m - 1))
    return order


cdef int* build_tree(PointTree* tree, Arena arena) except NULL nogil:
    """Reorder the rows of a tree, in a copy, and add its boxes. Returns where each row was."""
    cdef Py_ssize_t i, j, k, children, m = tree.m, count = tree.n, node_size = 2 * FANOUT * m
    cdef int* order = spatial_order(tree.rows, count, m, FANOUT, 2, arena)
    cdef double* rows = arena.doubles(count * m)
    cdef double* nodes
    cdef double* ends
    cdef const double* child
    cdef double low, high
    for i in range(count):
        for k in range(m):
            rows[i * m + k] = tree.rows[order[i] * m + k]
    tree.rows, tree.height = rows, 0
    while count > 1 or tree.height == 0:
        children, count = count, (count + FANOUT - 1) // FANOUT
        nodes = <double*>arena.zeros((count + FANOUT - 1) // FANOUT * node_size, sizeof(double))
        for i in range(count):
            for k in range(m):
                low, high = INFINITY, -INFINITY
                if tree.height == 0:
                    for j in range(i * FANOUT, min(children, (i + 1) * FANOUT)):
                        low, high = min(low, rows[j * m + k]), max(high, rows[j * m + k])
                else:
                    child = tree.nodes[tree.height - 1] + i * node_size + 2 * FANOUT * k
                    for j in range(min(FANOUT, children - i * FANOUT)):
                        low, high = min(low, child[j]), max(high, child[FANOUT + j])
                ends = nodes + i // FANOUT * node_size + 2 * FANOUT * k + i % FANOUT
                ends[0], ends[FANOUT] = low, high
        tree.nodes[tree.height], tree.boxes[tree.height] = nodes, count
        tree.height += 1
    return order
