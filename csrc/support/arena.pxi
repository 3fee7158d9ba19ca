"""Memory that lives as long as its owner, so that an error or Ctrl-C leaks nothing."""

from cpython.pyport cimport PY_SSIZE_T_MAX
from libc.stdlib cimport free, malloc
from libc.string cimport memset

from .vector cimport TILE, round_up

cdef extern from *:
    """
    #ifdef __SANITIZE_ADDRESS__
    #include <sanitizer/asan_interface.h>
    #define forbid(start, size) __asan_poison_memory_region(start, size)
    #define SHARES_BLOCKS 0
    #else
    #define SHARES_BLOCKS 1
    #define forbid(start, size) ((void)0)
    #endif
    """
    # Lets AddressSanitizer see an overrun into the padding of an aligned block.
    void forbid(void* start, size_t size) nogil
    const bint SHARES_BLOCKS

cdef enum:
    CACHE_LINE = 64
    SMALL = 4096  # requests up to this many bytes share a block, to save calls of malloc
    SHARED_BLOCK = 16384


cdef void* new_block(Arena arena, Py_ssize_t count, size_t size) except NULL nogil:
    cdef void* block = NULL
    if 0 <= count <= PY_SSIZE_T_MAX // <Py_ssize_t>size:
        block = malloc(count * size + sizeof(void*) + CACHE_LINE)
    if block == NULL:
        with gil:
            raise MemoryError(f"cannot allocate {count} items of {size} bytes")
    (<void**>block)[0] = arena.newest
    arena.newest = block
    cdef char* first = <char*>block + sizeof(void*)
    cdef size_t before = -<size_t>first % CACHE_LINE
    forbid(first, before)
    forbid(first + before + count * size, CACHE_LINE - before)
    return first + before


cdef class Arena:
    def __dealloc__(self):
        cdef void* block
        while self.newest != NULL:
            block = self.newest
            self.newest = (<void**>block)[0]
            free(block)

    cdef void* take(self, Py_ssize_t count, size_t size) except NULL nogil:
        if not (SHARES_BLOCKS and 0 <= count <= SMALL and count * size <= SMALL):
            return new_block(self, count, size)
        size = (count * size + CACHE_LINE) // CACHE_LINE * CACHE_LINE
        if size > self.spare_size:
            self.spare_room = <char*>new_block(self, SHARED_BLOCK, 1)
            self.spare_size = SHARED_BLOCK
        self.spare_room += size
        self.spare_size -= size
        return self.spare_room - size

    cdef void* zeros(self, Py_ssize_t count, size_t size) except NULL nogil:
        return memset(self.take(count, size), 0, count * size)

    cdef double* doubles(self, Py_ssize_t count) except NULL nogil:
        return <double*>self.take(count, sizeof(double))

    cdef int* ints(self, Py_ssize_t count) except NULL nogil:
        return <int*>self.take(count, sizeof(int))

    cdef double* columns(self, const double* rows, Py_ssize_t n, Py_ssize_t m) except NULL nogil:
        """The rows transposed, with a stride of round_up(n, TILE)."""
        cdef Py_ssize_t i, k, stride = round_up(n, TILE)
        cdef double* columns = self.doubles(stride * m)
        for i in range(stride):
            for k in range(m):
                columns[k * stride + i] = rows[min(i, n - 1) * m + k]
        return columns
