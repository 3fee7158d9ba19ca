from libc.stdint cimport int64_t


cdef struct Wide:
    # mantissa × 2^exponent, with a mantissa of 0, of infinity, or from 0.5 to 1
    double mantissa
    int64_t exponent


cdef Wide wide_box(const double* low, const double* high, Py_ssize_t m) noexcept nogil
cdef double narrow(Wide number) noexcept nogil
