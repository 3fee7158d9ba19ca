"""The door: turns user input into contiguous float64 minimization arrays, or a clear error."""

cimport numpy as cnp
from cpython.float cimport PyFloat_Check
from cpython.long cimport PyLong_CheckExact
from libc.limits cimport INT_MAX
from libc.math cimport INFINITY

from .vector cimport kernels

import numpy as np


cdef int check_values(cnp.ndarray array, str name, bint finite) except -1:
    cdef double low, high
    kernels().extremes(data(array), cnp.PyArray_SIZE(array), &low, &high)
    if low != low:
        what, places = "NaN", np.isnan(array)
    elif finite and (low == -INFINITY or high == INFINITY):
        what, places = "an infinite value", np.isinf(array)
    else:
        return 0
    first = np.argwhere(places)[0]
    where = f"row {first[0]}, column {first[1]}" if array.ndim == 2 else f"position {first[0]}"
    raise ValueError(f"{name} has {what} at {where}")


cpdef cnp.ndarray as_points(values, str name="points", maximize=False, Py_ssize_t n_obj=0,
                            bint finite=False, bint allow_empty=False):
    """An (n, m) array without NaN. An empty list counts as no points in n_obj objectives."""
    cdef cnp.ndarray array = as_floats(values, name)
    if array.ndim == 1 and array.shape[0] == 0:
        array = np.empty((0, n_obj))
    if array.ndim != 2:
        hint = "; write one point as [[...]]" if array.ndim == 1 else ""
        raise ValueError(f"{name} must be a 2-D array, not one of shape {np.shape(array)}{hint}")
    if array.shape[0] == 0 and not allow_empty:
        raise ValueError(f"{name} is empty; at least one row is needed")
    if array.shape[0] and array.shape[1] == 0:
        raise ValueError(f"{name} has no objectives: its shape is {np.shape(array)}")
    if n_obj and array.shape[1] != n_obj:
        raise ValueError(f"{name} has {array.shape[1]} objectives, but points has {n_obj}")
    if array.shape[0] > INT_MAX // 2:
        raise ValueError(f"{name} has {array.shape[0]} rows; the limit is {INT_MAX // 2}")
    check_values(array, name, finite)
    return orient(array, maximize)


cpdef cnp.ndarray as_point(values, str name, maximize, Py_ssize_t n_obj, bint finite=False):
    """One point; a single number stands for every objective. n_obj of 0 accepts any length."""
    if PyFloat_Check(values) or PyLong_CheckExact(values):
        values = [values] * max(n_obj, 1)
    cdef cnp.ndarray array = as_floats(values, name)
    if array.ndim == 0:
        array = np.full(max(n_obj, 1), array)
    if array.ndim != 1 or array.shape[0] == 0:
        raise ValueError(f"{name} must be one point, not an array of shape {np.shape(array)}")
    if n_obj and array.shape[0] != n_obj:
        raise ValueError(f"{name} has {array.shape[0]} objectives, but points has {n_obj}")
    check_values(array, name, finite)
    return orient(array, maximize)


def as_point_sets(points, reference, maximize):
    """Points may be infinite; a reference may not, since inf - inf has no value."""
    cdef cnp.ndarray checked = as_points(points, "points", maximize)
    return checked, as_points(reference, "reference", maximize, checked.shape[1], True)


def as_points_and_ref(points, ref, maximize):
    """An empty list of points takes its number of objectives from ref."""
    cdef cnp.ndarray checked = as_points(points, "points", maximize, 0, False, True)
    cdef cnp.ndarray corner = as_point(ref, "ref", maximize, checked.shape[1])
    return checked if checked.shape[1] else new_matrix(0, corner.shape[0]), corner


def as_costs(values, bint maximize):
    """A matrix to minimize, scaled so that sums along a path cannot overflow. It may hold inf."""
    cdef cnp.ndarray array = as_floats(values, "cost")
    cdef double low, high
    if array.ndim != 2:
        raise ValueError(f"cost must be a 2-D array, not one of shape {np.shape(array)}")
    if maximize:
        array = -array
    kernels().extremes(data(array), cnp.PyArray_SIZE(array), &low, &high)
    if low != low:
        check_values(array, "cost", False)
    if low == -INFINITY:
        row, column = np.argwhere(np.isneginf(array))[0]
        raise ValueError(f"cost has an infinitely good entry at row {row}, column {column}")
    if high == INFINITY:
        high = array.max(where=array < INFINITY, initial=0)
    return array * 2.0 ** -64 if max(-low, high) > 1e290 else array


def as_variables(values, cnp.ndarray lower, cnp.ndarray upper, str name="X"):
    """One point or rows of points, within the bounds."""
    cdef cnp.ndarray array = as_floats(values, name)
    cdef Py_ssize_t i, k, n_var = lower.shape[0]
    cdef const double* x = data(array)
    if not 1 <= array.ndim <= 2 or array.shape[array.ndim - 1] != n_var:
        raise ValueError(f"{name} must have {n_var} variables a point, not shape {np.shape(array)}")
    for i in range(cnp.PyArray_SIZE(array) // n_var):
        for k in range(n_var):
            if not data(lower)[k] <= x[i * n_var + k] <= data(upper)[k]:
                check_values(array, name, False)
                raise ValueError(
                    f"{name} has {x[i * n_var + k]!r} at row {i}, column {k}, outside the bounds "
                    f"[{data(lower)[k]:g}, {data(upper)[k]:g}]")
    return array


def as_outcome(value, cnp.ndarray signs):
    """One point's objectives as a new row to be minimized; None unless they are plainly sound."""
    cdef Py_ssize_t k, m = signs.shape[0]
    cdef cnp.ndarray row = new_matrix(1, m)
    cdef const double* given = data(row)
    if (is_plain_array(value, cnp.NPY_DOUBLE) and cnp.PyArray_NDIM(value) == 1
            and cnp.PyArray_DIM(value, 0) == m):
        given = data(value)
    elif not read_row(value, m, data(row)):
        return None
    for k in range(m):
        if not abs(given[k]) < INFINITY:
            return None
        data(row)[k] = given[k] * data(signs)[k]
    return row


def first_failure(cnp.ndarray objectives, cnp.ndarray violations):
    """The first row with an objective that is not finite or a violation of NaN; else -1."""
    cdef Py_ssize_t i, k, m = objectives.shape[1]
    for i in range(objectives.shape[0]):
        if data(violations)[i] != data(violations)[i]:
            return i
        for k in range(m):
            if not abs(data(objectives)[i * m + k]) < INFINITY:
                return i
    return -1
