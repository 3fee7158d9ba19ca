from cpython.pythread cimport PyThread_type_lock


cdef class Worker(Arena):
    cdef Py_ssize_t budget
    cdef Job job
    cdef int spend(self, Py_ssize_t work) except -1 nogil


cdef class Job(Arena):
    cdef Py_ssize_t claimed, n_chunks
    cdef PyThread_type_lock lock
    cdef list failures
    cdef int run(self, Py_ssize_t n_chunks, int workers, double work) except -1
    cdef int share(self, int workers) except -1
    cdef bint claim(self, Py_ssize_t* chunk) noexcept nogil
    cdef int serve(self, Worker worker) except -1
