"""The choice among operators: each is drawn in proportion to what it has lately gained."""

from libc.math cimport pow, sqrt

from .support cimport Stream, uniform

OPERATORS = ("crossover", "differential", "gaussian", "line", "coordinate", "model")

cdef enum:
    CROSSOVER, DIFFERENTIAL, GAUSSIAN, LINE, COORDINATE, MODEL, N_OPERATORS


cdef struct Record:
    double least, most  # bounds on its weight, where all rates add up to 1
    double recent_gain, recent_uses
    double length  # of its steps, if it has a say in that
    double uses, successes, gain  # in this stage of the run


cdef Py_ssize_t draw_operator(const Record* records, Stream* stream) noexcept nogil:
    cdef double weights[<int>N_OPERATORS]
    cdef double total = 1e-300, draw = 0
    cdef Py_ssize_t k
    for k in range(N_OPERATORS):
        weights[k] = 0
        if records[k].most > 0:
            weights[k] = records[k].recent_gain / (records[k].recent_uses + 1e-9)
        total += weights[k]
    for k in range(N_OPERATORS):
        weights[k] = min(records[k].least + weights[k] / total, records[k].most)
        draw += weights[k]
    draw *= uniform(stream)
    for k in range(N_OPERATORS - 1, 0, -1):
        draw -= weights[k]
        if draw < 0:
            return k
    return CROSSOVER


cdef void credit(Record* records, Py_ssize_t used, double gain, double length,
                 double fading) noexcept nogil:
    cdef Py_ssize_t k
    cdef Record* record = records + used
    for k in range(N_OPERATORS):
        records[k].recent_gain *= fading
        records[k].recent_uses *= fading
    record.recent_uses += 1
    record.uses += 1
    if gain > 0:
        record.successes += 1
        record.gain += gain
        record.recent_gain += sqrt(gain)  # one lucky step must not outweigh all the others
    if used == GAUSSIAN or used == MODEL:
        # Lengths settle where a fifth of Gaussian steps succeed, and two fifths of the model's.
        if gain > 0:
            record.length *= 1.3 * pow(length / record.length, 0.2)
        elif gain == TIE:  # too short to leave a plateau
            record.length *= 1.3
        else:
            record.length *= 0.93 if used == GAUSSIAN else 0.85
        record.length = min(max(record.length, 1e-6), 2.0)
