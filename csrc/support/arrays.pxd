# NumPy arrays without memoryviews, whose set-up would cost as much as a small kernel.
# The root of each module calls cnp.import_array().
cimport numpy as cnp


cdef inline double* data(cnp.ndarray array) noexcept nogil:
    return <double*>cnp.PyArray_DATA(array)


cdef inline cnp.ndarray new_vector(cnp.npy_intp n, int dtype):
    return cnp.PyArray_ZEROS(1, &n, dtype, 0)


cdef inline cnp.ndarray new_matrix(cnp.npy_intp n, cnp.npy_intp m):
    cdef cnp.npy_intp[2] shape = [n, m]
    return cnp.PyArray_EMPTY(2, shape, cnp.NPY_DOUBLE, 0)


cdef inline cnp.ndarray view(const double* rows, cnp.npy_intp n, cnp.npy_intp m):
    """It does not own the memory, so it must not outlive the call that made it."""
    cdef cnp.npy_intp[2] shape = [n, m]
    return cnp.PyArray_SimpleNewFromData(2, shape, cnp.NPY_DOUBLE, <void*>rows)
