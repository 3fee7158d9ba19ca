from .estimator cimport Estimator
from .frame cimport Frame


cdef class VolumeEstimator(Estimator):
    cdef double offset
    cdef Frame frame
    cdef double* ref
    cdef double* beyond
    cdef void reframe(self) noexcept nogil
