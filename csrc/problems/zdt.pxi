"""ZDT1-4 and ZDT6 (Zitzler, Deb and Thiele, 2000)."""

from libc.math cimport M_PI, cos, exp, pow, sin, sqrt


cdef class ZDT(Evaluator):
    cdef int number

    def __init__(self, int number, n_var):
        super().__init__(n_var, 2)
        self.number = number

    cdef void objectives(self, const double* x, double* f, double* work) noexcept nogil:
        cdef Py_ssize_t i
        cdef double g, total = 0
        for i in range(1, self.n_var):
            total += 10 + x[i] * x[i] - 10 * cos(4 * M_PI * x[i]) if self.number == 4 else x[i]
        f[0] = x[0]
        if self.number == 4:
            g = 1 + total
        elif self.number == 6:
            f[0] = 1 - exp(-4 * x[0]) * pow(sin(6 * M_PI * x[0]), 6)
            g = 1 + 9 * sqrt(sqrt(total / (self.n_var - 1)))
        else:
            g = 1 + 9 * total / (self.n_var - 1)
        if self.number == 2 or self.number == 6:
            f[1] = g - f[0] * f[0] / g
        else:
            f[1] = g * (1 - sqrt(f[0] / g))
        if self.number == 3:
            f[1] -= f[0] * sin(10 * M_PI * f[0])
