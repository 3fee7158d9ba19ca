"""Viennet's three problems (Viennet, Fonteix and Marc, 1996)."""

from libc.math cimport exp, sin


cdef class Viennet(Evaluator):
    cdef int number

    def __init__(self, int number):
        super().__init__(2, 3)
        self.number = number

    cdef void objectives(self, const double* variables, double* f, double* work) noexcept nogil:
        cdef double x = variables[0], y = variables[1], r = x * x + y * y
        if self.number == 1:
            f[0] = x * x + (y - 1) ** 2
            f[1] = x * x + (y + 1) ** 2 + 1
            f[2] = (x - 1) ** 2 + y * y + 2
        elif self.number == 2:
            f[0] = (x - 2) ** 2 / 2 + (y + 1) ** 2 / 13 + 3
            f[1] = (x + y - 3) ** 2 / 36 + (y - x + 2) ** 2 / 8 - 17
            f[2] = (x + 2 * y - 1) ** 2 / 175 + (2 * y - x) ** 2 / 17 - 13
        else:
            f[0] = 0.5 * r + sin(r)
            f[1] = (3 * x - 2 * y + 4) ** 2 / 8 + (x - y + 1) ** 2 / 27 + 15
            f[2] = 1 / (r + 1) - 1.1 * exp(-r)
