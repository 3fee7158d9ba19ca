cdef enum:
    # Bits that say whose best costs an indicator summarizes; with both, the larger summary counts.
    OVER_REFERENCES = 1
    OVER_POINTS = 2
