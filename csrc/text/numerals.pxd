cdef const char* parse_double(const char* at, char mark, double* value) except? NULL
