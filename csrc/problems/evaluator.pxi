"""The base of compiled problems. An evaluator has no changing state, so threads can share it."""

cimport numpy as cnp

from .support cimport Worker, data, new_matrix


cdef class Evaluator:
    def __init__(self, Py_ssize_t n_var, Py_ssize_t n_obj):
        self.n_var, self.n_obj = n_var, n_obj

    cdef void objectives(self, const double* x, double* f, double* work) noexcept nogil:
        """Each suite overrides this. x is within the bounds; work holds work_size() values."""

    cdef void evaluate(self, const double* x, double* f, double* work) noexcept nogil:
        cdef Py_ssize_t k
        self.objectives(x, f, work)
        if self.negated:
            for k in range(self.n_obj):
                f[k] = -f[k]

    def batch(self, cnp.ndarray variables):
        cdef Py_ssize_t i, n = variables.shape[0]
        cdef cnp.ndarray result = new_matrix(n, self.n_obj)
        cdef Worker worker = Worker.__new__(Worker)
        cdef double* work = worker.doubles(work_size(self))
        cdef const double* x = data(variables)
        cdef double* f = data(result)
        with nogil:
            for i in range(n):
                self.evaluate(x + i * self.n_var, f + i * self.n_obj, work)
                worker.spend(30 * self.n_var)
        return result
