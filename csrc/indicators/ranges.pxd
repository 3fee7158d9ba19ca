cdef struct Range:
    # Dividing two sets by 2^exponent brings all their squared distances within doubles, unless
    # they hold `huge` or `tiny` values beside much smaller or greater ones.
    int exponent
    bint huge, tiny


cdef Range range_of(Cost cost, const double* points, Py_ssize_t n_values, const double* references,
                    Py_ssize_t n_reference_values) noexcept
cdef Nearest nearest_in_range(Cost cost, Range range_, const double* points, Py_ssize_t n,
                              const double* references, Py_ssize_t size, Py_ssize_t m, Need need,
                              int workers)
