# The product form that DTLZ, WFG and Lamé fronts share.


cdef inline void nest(const double* kept, const double* taken, Py_ssize_t m, double scale,
                      double* f) noexcept nogil:
    """f[m - 1 - i] = scale * kept[0] * ... * kept[i - 1] * taken[i]; f[0] takes the rest."""
    cdef Py_ssize_t i
    for i in range(m - 1):
        f[m - 1 - i] = scale * taken[i]
        scale *= kept[i]
    f[0] = scale
