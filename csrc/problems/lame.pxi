"""Lamé superspheres and their mirrors (Emmerich and Deutz, 2007)."""

from libc.math cimport M_PI, cos, pow, sin, sqrt


cdef class Lame(Evaluator):
    cdef double gamma
    cdef bint mirrored, multimodal

    def __init__(self, n_var, n_obj, gamma, mirrored, multimodal):
        super().__init__(n_var, n_obj)
        self.gamma, self.mirrored, self.multimodal = gamma, mirrored, multimodal

    cdef void objectives(self, const double* x, double* f, double* work) noexcept nogil:
        cdef Py_ssize_t i, m = self.n_obj
        cdef double g = 0
        for i in range(m - 1, self.n_var):
            g += x[i] * x[i]
        g = sqrt(g)
        if self.multimodal:
            g = 0.0253235 + (g - 0.051373) + 0.5 - 0.5 * cos(2 * M_PI * (g - 0.051373))
        # cos(pi / 2) is not 0 in doubles, and a large gamma would magnify that.
        for i in range(m - 1):
            work[i], work[m + i] = sin(x[i] * M_PI / 2), sin((1 - x[i]) * M_PI / 2)
        nest(work, work + m, m, 1, f)
        for i in range(m):
            work[i] = pow(f[m - 1 - i], 2 / self.gamma)
        for i in range(m):
            f[i] = 1 - work[i] / (1 + g) if self.mirrored else (1 + g) * work[i]
