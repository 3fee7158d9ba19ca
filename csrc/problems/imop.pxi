"""IMOP1-8 (Tian, Cheng, Zhang, Li and Jin, 2019), with the position variables cut in halves."""

from libc.math cimport M_PI, ceil, cos, fabs, pow, sin, sqrt


cdef inline double biased_mean(const double* x, Py_ssize_t count, double bias) noexcept nogil:
    cdef Py_ssize_t i
    cdef double total = 0
    for i in range(count):
        total += x[i]
    return pow(total / count, bias)


cdef void curve(int number, double y, double g, double* f) noexcept nogil:
    cdef double across = sin((1 - y) * M_PI / 2), up = sin(y * M_PI / 2)
    if number == 1:
        f[0], f[1] = g + pow(across, 8), g + pow(up, 8)
    elif number == 2:
        f[0], f[1] = g + sqrt(across), g + sqrt(up)
    elif number == 3:
        f[0], f[1] = g + 1 + cos(10 * M_PI * y) / 5 - y, g + y
    else:
        f[0], f[1], f[2] = (1 + g) * y, (1 + g) * (y + sin(10 * M_PI * y) / 10), (1 + g) * (1 - y)


cdef void surface(int number, double u, double v, double g, double* f) noexcept nogil:
    cdef double penalty = 0
    cdef int k
    if number == 5:
        f[0] = 0.4 * cos(M_PI / 4 * ceil(8 * u)) + 0.1 * v * cos(16 * M_PI * u)
        f[1] = 0.4 * sin(M_PI / 4 * ceil(8 * u)) + 0.1 * v * sin(16 * M_PI * u)
        f[2], penalty = 0.5 - f[0] - f[1], g
    elif number == 6:
        f[0], f[1], f[2] = (1 + g) * u, (1 + g) * v, (0.5 + g) * (2 - u - v)
        penalty = min(sin(3 * M_PI * u) ** 2, sin(3 * M_PI * v) ** 2) > 0.05
    elif number == 7:
        f[0] = (1 + g) * cos(u * M_PI / 2) * cos(v * M_PI / 2)
        f[1] = (1 + g) * cos(u * M_PI / 2) * sin(v * M_PI / 2)
        f[2] = (1 + g) * sin(u * M_PI / 2)
        penalty = 10 * max(min(fabs(f[0] - f[1]), fabs(f[1] - f[2]), fabs(f[2] - f[0])) - 0.1, 0.0)
    else:
        f[0], f[1] = u, v
        f[2] = 3 * (1 + g) - u * (1 + sin(19 * M_PI * u)) - v * (1 + sin(19 * M_PI * v))
    for k in range(3):
        f[k] += penalty


cdef class IMOP(Evaluator):
    cdef int number
    cdef Py_ssize_t k
    cdef double a1, a2, a3

    def __init__(self, int number, n_var, k, a1, a2, a3):
        super().__init__(n_var, 2 if number <= 3 else 3)
        self.number, self.k, self.a1, self.a2, self.a3 = number, k, a1, a2, a3

    cdef void objectives(self, const double* x, double* f, double* work) noexcept nogil:
        cdef Py_ssize_t i, half = (self.k + 1) // 2
        cdef double g = 0
        for i in range(self.k, self.n_var):
            g += (x[i] - 0.5) * (x[i] - 0.5)
        if self.number <= 4:
            curve(self.number, biased_mean(x, self.k, self.a1), g, f)
        else:
            surface(self.number, biased_mean(x, half, self.a2),
                    biased_mean(x + half, self.k - half, self.a3), g, f)
