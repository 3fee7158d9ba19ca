"""A binary heap of numbers: the largest key on top, and of equals the lowest number."""


cdef inline bint ahead(const double* keys, int a, int b) noexcept nogil:
    return keys[a] > keys[b] or (keys[a] == keys[b] and a < b)


cdef void sift_down(int* heap, Py_ssize_t n, Py_ssize_t at, const double* keys) noexcept nogil:
    cdef int moving = heap[at]
    cdef Py_ssize_t child
    while 2 * at + 1 < n:
        child = 2 * at + 1
        child += child + 1 < n and ahead(keys, heap[child + 1], heap[child])
        if not ahead(keys, heap[child], moving):
            break
        heap[at], at = heap[child], child
    heap[at] = moving


cdef void sift_up(int* heap, Py_ssize_t at, const double* keys) noexcept nogil:
    cdef int moving = heap[at]
    while at and ahead(keys, moving, heap[(at - 1) // 2]):
        heap[at], at = heap[(at - 1) // 2], (at - 1) // 2
    heap[at] = moving
