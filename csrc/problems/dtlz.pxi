"""DTLZ1-7 (Deb, Thiele, Laumanns and Zitzler, 2005)."""

from libc.math cimport M_PI, cos, pow, sin


cdef double distance(int number, const double* y, Py_ssize_t k) noexcept nogil:
    cdef Py_ssize_t i
    cdef double total = 0
    for i in range(k):
        if number == 6:
            total += pow(y[i], 0.1)
        elif number == 7:
            total += y[i]
        else:
            total += (y[i] - 0.5) * (y[i] - 0.5)
        if number == 1 or number == 3:
            total += 1 - cos(20 * M_PI * (y[i] - 0.5))
    if number == 7:
        return 1 + 9 * total / k
    return 100 * total if number == 1 or number == 3 else total


cdef class DTLZ(Evaluator):
    cdef int number

    def __init__(self, int number, n_var, n_obj):
        super().__init__(n_var, n_obj)
        self.number = number

    cdef void objectives(self, const double* x, double* f, double* work) noexcept nogil:
        cdef Py_ssize_t i, m = self.n_obj
        cdef double turn, g = distance(self.number, x + m - 1, self.n_var - m + 1)
        if self.number == 1:
            for i in range(m - 1):
                work[i] = 1 - x[i]
            nest(x, work, m, 0.5 * (1 + g), f)
        elif self.number == 7:
            f[m - 1] = (1 + g) * m
            for i in range(m - 1):
                f[i] = x[i]
                f[m - 1] -= x[i] * (1 + sin(3 * M_PI * x[i]))
        else:
            for i in range(m - 1):
                turn = pow(x[i], 100) if self.number == 4 else x[i]
                if self.number >= 5 and i:
                    turn = (1 + 2 * g * turn) / (2 * (1 + g))
                work[i], work[m + i] = cos(turn * M_PI / 2), sin(turn * M_PI / 2)
            nest(work, work + m, m, 1 + g, f)
