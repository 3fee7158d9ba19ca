"""A binary heap of the points that might be removed next."""


cdef struct Candidate:
    double level, loss
    int point


cdef inline bint goes_before(const Candidate* a, const Candidate* b) noexcept nogil:
    if a.level != b.level:
        return a.level < b.level
    return a.loss < b.loss or (a.loss == b.loss and a.point > b.point)


cdef void sink(Candidate* heap, Py_ssize_t n, Py_ssize_t at) noexcept nogil:
    cdef Candidate moving = heap[at]
    cdef Py_ssize_t child = 2 * at + 1
    while child < n:
        child += child + 1 < n and goes_before(heap + child + 1, heap + child)
        if not goes_before(heap + child, &moving):
            break
        heap[at] = heap[child]
        at, child = child, 2 * child + 1
    heap[at] = moving
