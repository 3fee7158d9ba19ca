"""Greedy hypervolume subset selection, with lazy updates (Chen, Ishibuchi and Shang, 2020).

A gain can only fall, so an old one is an upper bound. It is still exact while no chosen point has
reached into its box, and is measured again only when it is the largest.
"""

cimport numpy as cnp
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

from .support cimport Worker, new_vector
from .vector cimport TILE, kernels, round_up


cdef inline bint ahead(const double* gains, int a, int b) noexcept nogil:
    return gains[a] > gains[b] or (gains[a] == gains[b] and a < b)


cdef void sift_down(int* heap, Py_ssize_t n, Py_ssize_t at, const double* gains) noexcept nogil:
    cdef int moving = heap[at]
    cdef Py_ssize_t child
    while 2 * at + 1 < n:
        child = 2 * at + 1
        child += child + 1 < n and ahead(gains, heap[child + 1], heap[child])
        if not ahead(gains, heap[child], moving):
            break
        heap[at], at = heap[child], child
    heap[at] = moving


def grow_by_volume(cnp.ndarray points, cnp.ndarray ref, Py_ssize_t size):
    """Up to `size` indices in the order chosen, of points that strictly dominate ref."""
    cdef Region region = Region(points, ref)
    cdef Py_ssize_t i, k, left = region.n, n = region.n, m = region.m, words = (n + 63) // 64
    size = min(size, n)
    cdef cnp.ndarray result = new_vector(size, cnp.NPY_INTP)
    cdef cnp.npy_intp* out = <cnp.npy_intp*>cnp.PyArray_DATA(result)
    cdef Worker worker = Worker()
    cdef Exclusive exclusive = Exclusive(worker, size, m, True)
    cdef Py_ssize_t stride = round_up(n, TILE)
    cdef double* boxes = <double*>worker.zeros(stride * m, sizeof(double))
    cdef double* gains = worker.doubles(n)
    cdef int* heap = worker.ints(n)
    cdef uint64_t* exact = <uint64_t*>worker.zeros(3 * words, sizeof(uint64_t))
    cdef uint64_t* reached = exact + words
    cdef PointSet chosen
    cdef int top
    with nogil:
        make_point_set(&chosen, size, m, worker)
        for i in range(n):
            gains[i], heap[i] = INFINITY, <int>i
        while chosen.n < size:
            top = heap[0]
            if exact[top >> 6] >> (top & 63) & 1:
                out[chosen.n] = region.source[top]
                put_point(&chosen, chosen.n, region.rows + top * m)
                chosen.n, left = chosen.n + 1, left - 1
                heap[0] = heap[left]
                kernels().dominance.compare(region.rows + top * m, boxes, stride, n, m,
                                            reached + words, reached)
                for i in range(words):
                    exact[i] &= ~reached[i]
                worker.spend(n * m // 4)
            else:
                gains[top] = exclusive.volume(&chosen, region.rows + top * m, region.ref, -1,
                                              INFINITY)
                exact[top >> 6] |= <uint64_t>1 << (top & 63)
                for k in range(m):
                    boxes[k * stride + top] = exclusive.reach[k]
            sift_down(heap, left, 0, gains)
    return result
