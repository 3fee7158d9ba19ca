"""The door: turns user input into contiguous float64 minimization arrays, or a clear error."""

cimport numpy as cnp
from libc.limits cimport INT_MAX
from libc.math cimport INFINITY

from .vector cimport kernels

import operator
import os

import numpy as np


cpdef cnp.ndarray as_floats(values, str name):
    """A contiguous float64 array of any shape. It may be the caller's own: never write to it."""
    if (
        cnp.PyArray_CheckExact(values)
        and cnp.PyArray_TYPE(values) == cnp.NPY_DOUBLE
        and cnp.PyArray_ISCARRAY_RO(values)
    ):
        return values
    if getattr(type(values), "__name__", "") == "MaskedArray" and np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries; fill or drop them first")
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{name} must be a rectangular array of numbers: {error}") from None
    if array.dtype.kind not in "fiubO":
        raise ValueError(f"{name} must hold real numbers, not {array.dtype.name} values")
    try:
        return np.array(array, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must hold real numbers: {error}") from None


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


cpdef cnp.ndarray orient(cnp.ndarray array, maximize):
    """Negate the maximized objectives, in a copy."""
    if maximize is False:
        return array
    return np.where(as_directions(maximize, array.shape[array.ndim - 1]), -array, array)


cpdef cnp.ndarray as_directions(maximize, Py_ssize_t n_obj):
    flags = np.asarray(maximize)
    # Integers other than 0 and 1 are likely signs or column numbers.
    if flags.dtype.kind not in "biu" or not ((flags == 0) | (flags == 1)).all():
        raise ValueError(f"maximize must be a bool or one bool per objective, not {maximize!r}")
    if flags.ndim and n_obj and flags.shape != (n_obj,):
        raise ValueError(f"maximize has shape {flags.shape}, but there are {n_obj} objectives")
    return np.full(n_obj, flags if n_obj else False, dtype=bool)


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
    if (cnp.PyArray_CheckExact(value) and cnp.PyArray_TYPE(value) == cnp.NPY_DOUBLE
            and cnp.PyArray_ISCARRAY_RO(value) and cnp.PyArray_NDIM(value) == 1
            and cnp.PyArray_DIM(value, 0) == m):
        given = data(value)
    elif (type(value) is tuple or type(value) is list) and len(value) == m:
        for k in range(m):
            if not isinstance(value[k], float):
                return None
            data(row)[k] = value[k]
    else:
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


cpdef as_count(value, str name, minimum=1, maximum=None):
    try:
        if isinstance(value, bool):
            raise TypeError
        whole = isinstance(value, float) and value.is_integer()
        count = int(value) if whole else operator.index(value)
    except TypeError:
        raise ValueError(f"{name} must be a whole number, not {value!r}") from None
    if count < minimum:
        raise ValueError(f"{name} must be at least {minimum}, not {count}")
    if maximum is not None and count > maximum:
        raise ValueError(f"{name} must be at most {maximum:,}, not {count:,}")
    return count


def as_real(value, str name, double low=0, double high=INFINITY, bint above=False):
    """A finite number from low (or above it) to high."""
    cdef double number
    try:
        number = value
    except (TypeError, OverflowError):
        raise ValueError(f"{name} must be a number, not {value!r}") from None
    if not (low <= number <= high and abs(number) < INFINITY) or (above and number == low):
        rule = f"{'above' if above else 'at least'} {low:g}"
        rule += f" and at most {high:g}" if high < INFINITY else " and finite"
        raise ValueError(f"{name} must be {rule}, not {value!r}")
    return number


def as_workers(workers):
    count = as_count(workers, "workers", -1)
    if count == 0:
        raise ValueError("workers must be a positive number, or -1 for all cores, not 0")
    if count > 0:
        return min(count, 1024)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
