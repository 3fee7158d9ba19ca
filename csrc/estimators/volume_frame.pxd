from .population cimport Frame


cdef class VolumeEstimator(Estimator):
    cdef double offset
    cdef Frame frame
    cdef double* ref
    cdef double* beyond
    cdef void reframe(self) noexcept nogil
