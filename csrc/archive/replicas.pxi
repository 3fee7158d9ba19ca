"""The decompositions that Optuna and BoTorch make, box for box and in their order.

`boxes` needs fewer. But a sum over other boxes rounds differently, and an optimizer of that sum
then ends elsewhere.
"""

cimport numpy as cnp
from libc.math cimport rint
from libc.string cimport memcpy

from .support cimport Entry, Sorter, Worker, data


def split_bounds(cnp.ndarray points, Py_ssize_t first, cnp.ndarray start, bint axis_by_axis,
                 Py_ssize_t most):
    """The local upper bounds once the points from `first` on have come; None past `most`.

    A row, here and in `start`, is a bound, the points that hold it down, and its place in line.
    New bounds join the line parent by parent, or axis by axis.
    """
    cdef Py_ssize_t i, j, k, row, step, m = points.shape[1], serial = start.shape[0]
    cdef Tree tree = Tree(m, 2 * m + 1)
    cdef Worker worker = Worker()
    cdef Sorter sorter
    cdef const Entry* parents
    cdef const double* point
    cdef double* child = worker.doubles(tree.width)
    for i in range(serial):
        tree.insert(data(start) + i * tree.width)
    for row in range(first, points.shape[0]):
        point = data(points) + row * m
        tree.take_above(point, True)
        worker.spend(300 * m * (tree.taken.n + 1))
        if not tree.taken.n:
            continue
        sorter = Sorter(tree.taken.n)
        parents = sorter.by_column(tree.taken.values + 2 * m, tree.taken.n, tree.width)
        for step in range(tree.taken.n * m):
            i = step % tree.taken.n if axis_by_axis else step // m
            j = step // tree.taken.n if axis_by_axis else step % m
            memcpy(child, tree.taken.at(parents[i].index), tree.width * sizeof(double))
            for k in range(m):
                if k != j and data(points)[<Py_ssize_t>child[m + k] * m + j] > point[j]:
                    break
            else:
                child[j], child[m + j], child[2 * m] = point[j], row, serial
                serial += 1
                tree.insert(child)
                if tree.root.size > most:
                    return None
    tree.moving.n = 0
    tree.gather(tree.root, tree.moving)
    return tree.moving.array()


cdef bint is_free(const double* corner, cnp.ndarray front):
    """Whether no point is below the corner on every axis."""
    cdef Py_ssize_t i, m = front.shape[1]
    for i in range(front.shape[0]):
        if is_below(data(front) + i * m, corner, m, True):
            return False
    return True


def halve_cells(cnp.ndarray front, cnp.ndarray ticks, double least_share, Py_ssize_t most):
    """Binary partitioning (Couckuyt, Deschrijver and Dhaene, 2012); None past `most` cells.

    Each column of `ticks` increases, and a cell is its low rows there and then its high ones. One
    that is partly dominated is halved, or dropped if it has at most `least_share` of the volume.
    """
    cdef Py_ssize_t k, axis, m = front.shape[1], last = ticks.shape[0] - 1
    cdef Rows pending = new_rows(2 * m), found = new_rows(2 * m)
    cdef Worker worker = Worker()
    cdef double* corners = worker.doubles(2 * m)
    cdef double* cell = pending.append()
    cdef double volume, whole = 1
    for k in range(m):
        cell[k], cell[m + k] = 0, last
        whole *= data(ticks)[last * m + k] - data(ticks)[k]
    while pending.n:
        pending.reserve(1)
        pending.n -= 1
        cell, axis, volume = pending.at(pending.n), 0, 1
        for k in range(m):
            corners[k] = data(ticks)[<Py_ssize_t>cell[k] * m + k]
            corners[m + k] = data(ticks)[<Py_ssize_t>cell[m + k] * m + k]
            volume *= corners[m + k] - corners[k]
            if cell[m + k] - cell[k] > cell[m + axis] - cell[axis]:
                axis = k
        if is_free(corners + m, front):
            if found.n == most:
                return None
            memcpy(found.append(), cell, 2 * m * sizeof(double))
        elif (cell[m + axis] - cell[axis] > 1 and volume / whole > least_share
              and is_free(corners, front)):
            memcpy(cell + 2 * m, cell, 2 * m * sizeof(double))
            cell[m + axis] -= rint((cell[m + axis] - cell[axis]) / 2)
            cell[2 * m + axis] = cell[m + axis]
            pending.n += 2
        worker.spend(2 * m * last)
    return found.array()
