from .region cimport Region


cdef double area(Region region) except? -1
cdef double volume_3d(Region region) except? -1
cdef int contributions_2d(Region region, double* out) except -1
cdef int contributions_3d(Region region, double* out) except -1
