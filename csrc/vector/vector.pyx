"""Chooses the vector instruction set."""

import os

LEVELS = ("portable", "neon", "avx2", "avx512")

cdef int active = 0
cdef const Kernels* table = kernels_at_level(0)


cdef const Kernels* kernels() noexcept nogil:
    return table


def available():
    return [name for level, name in enumerate(LEVELS) if kernels_at_level(level) != NULL]


def current():
    return LEVELS[active]


def cap(name):
    """Use the widest level that the processor has, up to this one."""
    global active, table
    if name not in LEVELS:
        raise ValueError(f"PYINDICATORS_SIMD must be one of {', '.join(LEVELS)}, not {name!r}")
    active = LEVELS.index(name)
    while kernels_at_level(active) == NULL:
        active -= 1
    table = kernels_at_level(active)


cap(os.environ.get("PYINDICATORS_SIMD", "").strip().lower() or "avx512")
