cdef inline double in_range(double value) noexcept nogil:
    """Far enough from overflow that differences, and margins beyond them, are finite."""
    return min(max(value, -1e290), 1e290)


cdef inline double penalty_gap(double span) noexcept nogil:
    """How far beyond values of this range a penalty begins.

    The floor keeps a population that has shrunk to a point from taking all else for a penalty.
    """
    return max(1e3 * span, 5e3)


cdef double ordinary_top(const double* values, Py_ssize_t n, double low,
                         double high) noexcept nogil
