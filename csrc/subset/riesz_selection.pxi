"""Greedy Riesz energy selection (thesis, Algorithm 18): Θ(m n²) time, O(m n) memory."""

cimport numpy as cnp
from libc.math cimport INFINITY
from libc.string cimport memset

from .indicators cimport riesz_row_sums
from .support cimport Worker, data, new_vector
from .vector cimport TILE, kernels, round_up

# A sum is recomputed once subtraction has cancelled all but this share of it.
cdef double LEFT_TO_TRUST = 1e-4


cdef Py_ssize_t most_crowded(const double* values, const int* names, Py_ssize_t n) noexcept nogil:
    """Among equals, the one that came last in the input, so that the first copy stays."""
    cdef Py_ssize_t i, chosen = 0
    cdef double largest = values[0]
    for i in range(1, n):
        if values[i] >= largest and (values[i] > largest or names[i] > names[chosen]):
            chosen, largest = i, values[i]
    return chosen


def shrink_by_energy(cnp.ndarray points, Py_ssize_t size, double s, int workers,
                     Py_ssize_t protected=0):
    """Flags of the points left after removing the most crowded, again and again.

    The first `protected` points are never removed.
    """
    cdef Py_ssize_t i, k, worst, n = points.shape[0], m = points.shape[1]
    cdef Py_ssize_t stride = round_up(n, TILE)
    cdef cnp.ndarray result = new_vector(n, cnp.NPY_BOOL)
    cdef const double* rows = data(points)
    cdef Worker worker = Worker()
    cdef double* columns = worker.columns(rows, n, m)
    cdef double* sums = worker.doubles(n)
    cdef double* floors = worker.doubles(n)
    cdef double* terms = <double*>worker.zeros(stride, sizeof(double))
    cdef double* unused = <double*>worker.zeros(stride, sizeof(double))
    cdef int* names = worker.ints(n)
    cdef int removed
    if size < n:
        riesz_row_sums(rows, n, m, s, workers, sums)
    with nogil:
        for i in range(n):
            names[i], floors[i] = <int>i, floor_of(sums[i], s) if size < n else 0
        while n > size:
            worst = protected + most_crowded(sums + protected, names + protected, n - protected)
            removed = names[worst]
            n -= 1
            names[worst], sums[worst], floors[worst] = names[n], sums[n], floors[n]
            for k in range(m):
                columns[k * stride + worst] = columns[k * stride + n]
            memset(terms, 0, n * sizeof(double))
            kernels().distance.riesz_terms(rows + removed * m, columns, stride, n, m, s, -1, terms)
            for i in range(protected, n):
                sums[i] -= terms[i]
                if not sums[i] >= floors[i]:
                    sums[i] = kernels().distance.riesz_terms(rows + names[i] * m, columns, stride,
                                                             n, m, s, i, unused)
                    floors[i] = floor_of(sums[i], s)
                    worker.spend(n * m)
            worker.spend(n * m)
    for i in range(n):
        (<cnp.npy_bool*>cnp.PyArray_DATA(result))[names[i]] = True
    return result


cdef inline double floor_of(double total, double s) noexcept nogil:
    """Logarithms do not cancel; there, as elsewhere, inf - inf is NaN and fails any floor."""
    return -INFINITY if s == 0 or total == INFINITY else LEFT_TO_TRUST * total


def grow_by_energy(cnp.ndarray points, Py_ssize_t kept, Py_ssize_t size, double s):
    """Indices: the first `kept` points, then each time the one that adds the least energy."""
    cdef Py_ssize_t i, count, chosen, n = points.shape[0], m = points.shape[1]
    cdef Py_ssize_t stride = round_up(n, TILE)
    cdef cnp.ndarray result = new_vector(size, cnp.NPY_INTP)
    cdef cnp.npy_intp* out = <cnp.npy_intp*>cnp.PyArray_DATA(result)
    cdef const double* rows = data(points)
    cdef Worker worker = Worker()
    cdef double* columns = worker.columns(rows, n, m)
    cdef double* sums = <double*>worker.zeros(stride, sizeof(double))
    with nogil:
        for count in range(size):
            chosen = count
            if count >= kept:
                chosen = 0
                for i in range(n):
                    if sums[i] < sums[chosen]:
                        chosen = i
            out[count] = chosen
            # Its own term is infinite, which rules it out from now on.
            kernels().distance.riesz_terms(rows + chosen * m, columns, stride, n, m, s, -1, sums)
            worker.spend(n * m)
    return result
