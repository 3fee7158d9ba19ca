cdef class Evaluator:
    cdef readonly Py_ssize_t n_var, n_obj
    cdef public bint negated
    cdef void objectives(self, const double* x, double* f, double* work) noexcept nogil
    cdef void evaluate(self, const double* x, double* f, double* work) noexcept nogil


cdef inline Py_ssize_t work_size(Evaluator evaluator) noexcept nogil:
    return 2 * (evaluator.n_var + evaluator.n_obj)
