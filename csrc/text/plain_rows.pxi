"""Reads rows that hold nothing but finite numbers. Anything else is left to the general reader."""

cimport numpy as cnp
from libc.math cimport INFINITY

from .support cimport Worker, data, new_matrix


cdef inline const char* past_blanks(const char* at, char delimiter) noexcept:
    while at[0] == c' ' or (at[0] == c'\t' and delimiter != c'\t'):
        at += 1
    return at


def read_rows(bytes text, Py_ssize_t start, Py_ssize_t width, char delimiter, char mark):
    """The values, and the rows that follow a blank or comment line; None if a line is irregular.

    Lines end with a line feed. A delimiter of 0 stands for blanks.
    """
    cdef const char* at = <const char*>text + start
    cdef const char* end = <const char*>text + len(text)
    cdef const char* after
    cdef Py_ssize_t k, n = 0
    cdef cnp.ndarray values = new_matrix(
        min(text.count(b"\n", start), (end - at) // (2 * width)) + 1, width)
    cdef double* out = data(values)
    cdef Worker worker = Worker()
    cdef bint after_gap = False
    breaks = []
    while at < end:
        at = past_blanks(at, delimiter)
        if at == end or at[0] in b"\n#%" or (at[0] == c'/' and at[1] == c'/'):
            if at[0] == c'#' and at[1] in b"#DNRV":
                return None  # perhaps a spreadsheet's error value
            while at < end and at[0] != c'\n':
                at += 1
            at, after_gap = at + 1, True
            continue
        for k in range(width):
            after = parse_double(at, mark, out + n * width + k)
            if after == NULL or abs(out[n * width + k]) == INFINITY:
                return None
            at = past_blanks(after, delimiter)
            if k < width - 1:
                if at[0] != delimiter if delimiter else at == after:
                    return None
                at = past_blanks(at + (delimiter != 0), delimiter)
        if at[0] != c'\n' and at != end:
            return None
        if after_gap and n:
            breaks.append(n)
        at, n, after_gap = at + 1, n + 1, False
        worker.spend(30 * width)
    return values[:n], breaks
