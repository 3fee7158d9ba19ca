from .region cimport Region


cdef double swept_volume(Region region) except? -2
