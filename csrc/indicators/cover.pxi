"""The largest best cost alone, by the search of vector/distance/cover.h."""

from libc.math cimport INFINITY, NAN, fabs, sqrt

from .support cimport Worker
from .vector cimport POCKET, TILE, Cover, kernels, round_up

cdef enum:
    PROBES = 32  # references from all over, which come first so that the largest is soon large
    COVER_RUN = 256
    MAX_GRIDDED = 7  # with more objectives, two differences say little about who is near


cdef void span_axis(Cover* cover, int axis, const double* ahead, const double* behind,
                    Py_ssize_t count, Py_ssize_t step, int cells) noexcept:
    """Spread cells over a sample of the differences between two coordinates."""
    cdef Py_ssize_t i
    cdef double value, low = INFINITY, high = -INFINITY
    for i in range(count):
        value = ahead[i * step] - behind[i * step]
        if fabs(value) < 1e300:
            low, high = min(low, value), max(high, value)
    cover.scale[axis] = cells / (high - low) if high > low else 0
    cover.shift[axis], cover.last[axis] = -low * cover.scale[axis], cells - 1


cdef double largest_by_cover(int kind, const double* points, Py_ssize_t n,
                             const double* references, Py_ssize_t size, Py_ssize_t m,
                             double budget) except? -1:
    """NaN if the search looks like costing more than `budget` comparisons."""
    cdef Worker worker = Worker.__new__(Worker)
    cdef Py_ssize_t i, work, done = 0, step = size // PROBES + 1
    cdef Py_ssize_t run = max(min(COVER_RUN, 50_000_000 // (n * m)), 1)
    cdef int cells = <int>min(n // 12, size // 16, 4096) + 1 if m <= MAX_GRIDDED else 1
    cdef int width = cells if m <= 2 else <int>sqrt(cells), height = cells // width
    cdef Cover cover
    cover.columns, cover.stride = worker.columns(points, n, m), round_up(n, TILE)
    cover.n, cover.m, cover.next, cover.largest = n, m, 0, -INFINITY
    cover.width, cover.n_pockets = width, 1
    cover.pocket_of = <int*>worker.zeros(cells, sizeof(int))
    cover.turn = <unsigned char*>worker.zeros(cells + 1, 1)
    cover.pockets = worker.doubles((cells + 1) * m * POCKET)
    for i in range(m * POCKET):
        cover.pockets[i] = cover.columns[i // POCKET * cover.stride + i % POCKET]
    span_axis(&cover, 0, references, references + m - 1, size // step, step * m, width)
    span_axis(&cover, 1, references + (m > 1), references, size // step, step * m, height)
    with nogil:
        kernels().distance.cover(kind, &cover, references, min(size // step, run), step)
        while done < size and budget >= 0:
            run = min(run, size - done)
            work = kernels().distance.cover(kind, &cover, references + done * m, run, 1)
            done, budget = done + run, budget - work
            worker.spend((work + run * POCKET) * m)
    return cover.largest if done == size else NAN


cdef double largest_best(Cost cost, const double* points, Py_ssize_t n, const double* references,
                         Py_ssize_t size, Py_ssize_t m, int workers) except? -1:
    """For the kinds SQUARED, DIFFERENCE and RATIO."""
    cdef double largest = NAN, budget = INFINITY
    cdef Nearest found
    if tree_pays(n, size, m):
        budget = 400.0 * (n + size) * max(m - 2, 1)
    elif workers > 1:
        budget = 1e7
    # Even at best, the search compares a good share of the points with each other.
    if <double>n * min(n, size) < 8 * budget:
        largest = largest_by_cover(cost.rule.kind, points, n, references, size, m, budget)
    if largest != largest:
        found = least_costs(cost.rule, points, n, references, size, m, LARGEST_BEST, workers)
        largest = summarize(&found.table, INFINITY)
    cost.finish(&largest, 1)
    return largest + 0.0  # never -0.0, which would depend on the order of search
