"""One step of the default algorithm: choose an operator, make a child, and credit what it gains."""

cimport cython
cimport numpy as cnp
from libc.float cimport DBL_MAX
from libc.math cimport exp
from libc.string cimport memcpy

from .engine cimport Variation
from .problems cimport Evaluator, work_size
from .support cimport Arena, Stream, Worker, data, new_matrix, uniform, view


cdef struct Ticket:
    # What is remembered of a child until its objectives come. Without an operator, `maker` is -1.
    double maker, length


@cython.final
cdef class Breeder(Arena):
    """The keeper holds the result. Parents come from it, or from `scouts` and `niches` if set."""

    cdef Variation variation
    cdef public Pool keeper, scouts
    cdef public Niches niches
    cdef History history
    cdef ModelStep model
    cdef Record records[<int>N_OPERATORS]
    cdef public Py_ssize_t n_first, n_scattered
    cdef public double first_width, margin, fading, local_share
    cdef readonly dict pending  # tickets, by the bytes of their points
    cdef Py_ssize_t n, m
    cdef double* row
    cdef double* f
    cdef double* scales  # what objectives are multiplied by at the door

    def __cinit__(self, Variation variation, Pool keeper, Py_ssize_t samples, Py_ssize_t memory):
        self.variation, self.keeper, self.pending = variation, keeper, {}
        self.n, self.m = variation.n_var, keeper.population.m
        self.row, self.f = self.doubles(row_size(self.n)), self.doubles(self.m)
        self.scales = self.doubles(self.m)
        self.history = History(memory, self.n, self.m)
        self.model = ModelStep(self.history, samples, keeper.population.slots)

    @property
    def n_evals(self):
        return self.history.count

    @n_evals.setter
    def n_evals(self, Py_ssize_t count):
        self.history.count = count

    cdef Ticket make_child(self, double* child) noexcept nogil:
        cdef double width
        if self.history.count < self.n_first or self.keeper.population.count < 2:
            width = self.first_width + (1 - self.first_width) * self.n_scattered / self.n_first
            self.n_scattered += 1
            scatter(self.variation, min(width, 1.0), child)
            keep_inside(self.variation, child, child, self.margin)
            return Ticket(-1, 0)
        if self.scouts is not None and self.scouts.population.count:
            return self.breed(self.scouts, child)
        return self.breed(self.keeper, child)

    cdef Ticket breed(self, Pool pool, double* child) noexcept nogil:
        cdef Stream* stream = &self.variation.stream
        cdef Py_ssize_t _, maker = draw_operator(self.records, stream)
        cdef Parents parents = pool.parents()
        cdef Py_ssize_t slot
        if maker == MODEL:
            slot = pool.winner(stream, 8)
        elif self.niches is not None and self.niches.count > 1 and uniform(stream) < 0.25:
            parents = self.niches.parents()
            slot = any_slot(parents, stream)
        else:
            slot = pool.winner(stream, 3 if pool.population.n_infeasible else 1)
        cdef const double* parent = row_at(parents, slot)
        cdef double taken, length = 0
        if maker == GAUSSIAN or maker == MODEL:
            length = self.records[maker].length * exp(normal(stream) / 2)
        memcpy(child, parent, self.n * sizeof(double))
        if maker == CROSSOVER:
            cross(self.variation, parents, parent, self.local_share, child)
        elif maker == DIFFERENTIAL:
            step_by_difference(self.variation, parents, parent, child)
        elif maker == GAUSSIAN:
            step_at_random(self.variation, parent, length, child)
        elif maker == LINE:
            step_along_line(self.variation, parents, parent, child)
        elif maker == COORDINATE:
            step_in_one(self.variation, parent, child)
        else:
            taken = self.model.vary(self.variation, pool, self.keeper, length, slot, child)
            length = max(taken, 0.3 * length)
        keep_inside(self.variation, parent, child, self.margin)
        for _ in range(4):
            if differs(parent, child, self.n):
                break
            step_in_one(self.variation, parent, child)
            keep_inside(self.variation, parent, child, self.margin)
        return Ticket(maker, length)

    cdef int admit(self, const double* told, double violation, Ticket ticket) except -1 nogil:
        """The point's values are in `row`."""
        cdef Py_ssize_t k, maker = <Py_ssize_t>ticket.maker
        cdef double gain, niche_gain
        cdef bint ordinary
        cdef double* f = self.f
        for k in range(self.m):
            f[k] = told[k] * self.scales[k] if told[k] < DBL_MAX else DBL_MAX
        locate(self.variation, self.row)
        self.row[2 * self.n] = min(violation, DBL_MAX)
        self.history.add(self.row, f)
        gain = self.keeper.offer(self.row, f, maker >= 0)
        ordinary = violation > 0 or not self.keeper.is_penalty(f)
        if self.scouts is not None and ordinary:
            self.scouts.offer(self.row, f, False)
        if self.niches is not None and ordinary and f[0] < DBL_MAX:
            niche_gain = self.niches.offer(self.row, f)
            gain = niche_gain if maker != MODEL and niche_gain > max(gain, 0.0) else gain
        if maker >= 0:
            credit(self.records, maker, gain, ticket.length, self.fading)
        return 0

    def propose(self, Py_ssize_t count):
        cdef cnp.ndarray children = new_matrix(count, self.n)
        cdef Py_ssize_t i
        cdef Ticket ticket
        cdef double* child
        for i in range(count):
            child = data(children) + i * self.n
            ticket = self.make_child(child)
            if ticket.maker >= 0:
                self.pending[(<char*>child)[:self.n * sizeof(double)]] = ticket.maker, ticket.length
        return children

    def accept(self, cnp.ndarray variables, cnp.ndarray objectives, cnp.ndarray violations):
        cdef Py_ssize_t i
        cdef Ticket ticket
        for i in range(variables.shape[0]):
            memcpy(self.row, data(variables) + i * self.n, self.n * sizeof(double))
            ticket.maker, ticket.length = self.pending.pop(
                (<char*>self.row)[:self.n * sizeof(double)], (-1, 0))
            self.admit(data(objectives) + i * self.m, data(violations)[i], ticket)

    def evolve(self, Evaluator evaluator, Py_ssize_t steps):
        cdef Worker worker = Worker.__new__(Worker)
        cdef double* work = worker.doubles(work_size(evaluator))
        cdef Ticket ticket
        cdef Py_ssize_t _
        with nogil:
            for _ in range(steps):
                ticket = self.make_child(self.row)
                evaluator.evaluate(self.row, self.f, work)
                self.admit(self.f, 0, ticket)

    def tables(self):
        """Views of the operators' records, the history and the scales."""
        return (view(<double*>self.records, N_OPERATORS, sizeof(Record) // sizeof(double)),
                view(self.history.records, self.history.capacity, self.history.width),
                view(self.scales, 1, self.m)[0])
