"""Subset selection by removing the least contributor to a best-cost indicator, again and again.

Each removal redoes only the rows of the table that it touches: O(m n size log n) time, typically.
"""

cimport numpy as cnp
from libc.stdint cimport int64_t

from .estimators cimport Memo
from .indicators cimport Cost, changes_without_owner
from .population cimport Members
from .support cimport Worker, data, new_vector


cdef Members all_of(cnp.ndarray points, Worker worker):
    cdef Py_ssize_t i
    cdef int64_t* stamps = <int64_t*>worker.take(points.shape[0], sizeof(int64_t))
    for i in range(points.shape[0]):
        stamps[i] = 1
    return Members(data(points), stamps, points.shape[0], 0)


def shrink_by_table(Cost cost, cnp.ndarray points, cnp.ndarray references, double p,
                    Py_ssize_t size):
    """Flags of the points left. Ties go by the contribution at p = 1, then to the later point."""
    cdef Py_ssize_t i, worst, n = points.shape[0], left = n
    cdef Worker worker = Worker()
    cdef Members kept = all_of(points, worker), targets = all_of(references, worker)
    cdef Memo memo = Memo(cost, n, targets.slots, points.shape[1])
    cdef double* changes = worker.doubles(n)
    cdef double* means = changes if p == 1 else worker.doubles(n)
    cdef double* scratch = worker.doubles(n)
    cdef cnp.ndarray result = new_vector(n, cnp.NPY_BOOL)
    with nogil:
        while left > size:
            memo.sync(kept, targets)
            changes_without_owner(&memo.table, p, n, changes, scratch)
            if p != 1:
                changes_without_owner(&memo.table, 1, n, means, scratch)
            worst = -1
            for i in range(n):
                if kept.stamps[i] and (worst < 0 or changes[i] < changes[worst] or (
                        changes[i] == changes[worst] and means[i] <= means[worst])):
                    worst = i
            (<int64_t*>kept.stamps)[worst] = 0
            left -= 1
            worker.spend(10 * (n + targets.slots) + n * targets.slots // left)
    for i in range(n):
        (<cnp.npy_bool*>cnp.PyArray_DATA(result))[i] = kept.stamps[i] != 0
    return result
