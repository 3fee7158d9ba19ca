"""Hypervolume contributions of a changing front, kept as lower bounds and made exact on demand.

A point changes only the contributions whose boxes it reaches. Leaving, it raises them, so their
bounds hold. Joining, it takes from each the volume that the two alone share. The last one to join
is on trial: if it leaves at once, its effects are undone. The reference point is the origin.
On a front that is a curve, a point reaches half of the boxes; in three objectives, one sweep then
renews all the bounds.
"""

cimport cython
cimport numpy as cnp
from libc.math cimport INFINITY

from .hypervolume cimport make_point_set, put_point
from .support cimport Worker, data, new_vector, view
from .vector cimport kernels, lowest_bit
from .hypervolume import contributions

cdef enum:
    MAX_ENTRIES = 6  # when more join at once, measuring everyone is cheaper

cdef double ROUNDING = 1e-9


@cython.final
cdef class Ledger(Arena):
    def __cinit__(self, Worker worker, Py_ssize_t slots, Py_ssize_t m):
        cdef Py_ssize_t k
        self.m, self.slots, self.newcomer, self.version = m, slots, -1, -1
        self.crowd = 8 + slots // 16 if m == 3 else slots
        self.exclusive = Exclusive(worker, slots, m, True)
        make_point_set(&self.points, slots, m, self)
        self.points.n = slots
        self.seen = <int64_t*>self.zeros(slots, sizeof(int64_t))
        self.accounts = <Account*>self.zeros(2 * slots, sizeof(Account))
        self.saved = self.accounts + slots
        self.boxes = <double*>self.zeros(self.points.stride * m, sizeof(double))
        self.saved_boxes = self.doubles(slots * m)
        self.origin = <double*>self.zeros(m, sizeof(double))
        self.nowhere, self.corner, self.top = self.doubles(m), self.doubles(m), self.doubles(m)
        for k in range(m):
            self.nowhere[k] = INFINITY
        self.words = <uint64_t*>self.take(2 * (slots // 64 + 1), sizeof(uint64_t))
        self.touched, self.listed, self.added = self.ints(slots), self.ints(slots), self.ints(slots)
        self.loose = <char*>self.zeros(slots, 1)

    cdef int sync(self, Members front, bint eager) except -1 nogil:
        """With `eager`, every contribution is made exact; without, the least ones."""
        cdef Py_ssize_t i, slot, count = 0
        cdef bint moved = front.version != self.version
        self.version = -1  # until done, so that an interruption leaves nothing half changed
        self.close_trial(self.newcomer >= 0
                         and front.stamps[self.newcomer] != self.seen[self.newcomer])
        for slot in range(self.slots):
            if front.stamps[slot] != self.seen[slot] and front.stamps[slot]:
                self.added[count] = <int>slot
                if count and front.stamps[self.added[count - 1]] > front.stamps[slot]:
                    self.added[count], self.added[count - 1] = self.added[count - 1], <int>slot
                count += 1
        if moved or count > MAX_ENTRIES:
            for slot in range(self.slots):
                self.seen[slot], self.accounts[slot] = front.stamps[slot], Account(0, False, False)
                put_point(&self.points, slot,
                          front.rows + slot * self.m if self.seen[slot] else self.nowhere)
            eager = True
        else:
            self.withdraw(front, eager)
            for i in range(count):
                slot = self.added[i]
                self.close_trial(False)
                self.enter(slot, front.rows + slot * self.m, eager)
                self.seen[slot] = front.stamps[slot]
        if eager:
            for slot in range(self.slots):
                if self.seen[slot] and not self.accounts[slot].exact:
                    self.measure(slot, INFINITY)
        else:
            self.settle_least()
        self.version = front.version
        return 0

    cdef Py_ssize_t list_reached(self, const double* point) noexcept nogil:
        """List the members whose closed box the point reaches, and count them."""
        cdef Py_ssize_t word, slot, count = 0, words = (self.slots + 63) // 64
        cdef uint64_t found
        kernels().dominance.compare(point, self.boxes, self.points.stride, self.slots, self.m,
                                    self.words, self.words + words)
        for word in range(words):
            found = self.words[words + word]
            while found:
                slot = 64 * word + lowest_bit(found)
                found &= found - 1
                self.listed[count] = <int>slot
                count += self.seen[slot] != 0
        return count

    cdef void close_trial(self, bint undo) noexcept nogil:
        cdef Py_ssize_t i, k, slot
        for i in range(self.n_touched):
            slot = self.touched[i]
            if undo:
                self.accounts[slot] = self.saved[slot]
                for k in range(self.m):
                    self.boxes[k * self.points.stride + slot] = self.saved_boxes[slot * self.m + k]
            self.accounts[slot].touched = False
        if undo:
            self.seen[self.newcomer] = 0
            put_point(&self.points, self.newcomer, self.nowhere)
        self.newcomer, self.n_touched = -1, 0

    cdef int withdraw(self, Members front, bint eager) except -1 nogil:
        """Take out the members that have left, and let their neighbours' boxes grow."""
        cdef Py_ssize_t i, slot, count, most_reached = 0, width = self.points.width
        for slot in range(self.slots):
            if self.seen[slot] != front.stamps[slot] and self.seen[slot]:
                self.seen[slot] = 0
                count = self.list_reached(self.points.rows + slot * width)
                most_reached = max(most_reached, count)
                for i in range(count):
                    self.loose[self.listed[i]] = True
                put_point(&self.points, slot, self.nowhere)
        for slot in range(self.slots if most_reached > 0 else 0):
            if self.loose[slot] and self.seen[slot]:
                self.accounts[slot].exact = False
                if eager or (self.m <= 3 and most_reached <= self.crowd):
                    self.measure(slot, INFINITY)
                else:
                    self.exclusive.enclose(&self.points, self.points.rows + slot * width,
                                           self.origin, slot)
                    self.keep_box(slot)
            self.loose[slot] = False
        return 0

    cdef int enter(self, Py_ssize_t slot, const double* point, bint eager) except -1 nogil:
        cdef Py_ssize_t i, k, other
        put_point(&self.points, slot, point)
        self.measure(slot, INFINITY)
        put_point(&self.points, slot, self.nowhere)
        self.newcomer = slot
        for i in range(self.list_reached(point)):
            other = self.touched[i] = self.listed[i]
            self.n_touched = i + 1
            self.saved[other] = self.accounts[other]
            for k in range(self.m):
                self.saved_boxes[other * self.m + k] = self.boxes[k * self.points.stride + other]
            self.accounts[other].exact, self.accounts[other].touched = False, True
            self.charge(other, point, -INFINITY if eager else self.accounts[slot].bound)
        put_point(&self.points, slot, point)
        return 0

    cdef int charge(self, Py_ssize_t slot, const double* point, double bar) except -1 nogil:
        """Lower a bound by what the point shares with it; roughly, if it stays above the bar."""
        cdef Account* account = self.accounts + slot
        cdef Py_ssize_t k
        cdef double shared = 1
        for k in range(self.m):
            self.corner[k] = max(point[k], self.points.rows[slot * self.points.width + k])
            self.top[k] = self.saved_boxes[slot * self.m + k]
            shared *= max(self.top[k] - self.corner[k], 0.0)
        if self.m > 3 and shared > 0 and account.bound - shared <= bar < account.bound:
            shared = self.exclusive.volume(&self.points, self.corner, self.top, slot, INFINITY)
        account.bound = max(account.bound * (1 - ROUNDING) - shared, 0.0)
        return 0

    cdef int measure(self, Py_ssize_t slot, double give_up) except -1 nogil:
        cdef const double* point = self.points.rows + slot * self.points.width
        cdef Py_ssize_t k
        cdef double volume = 0
        for k in range(self.m):
            if point[k] >= 0:
                self.exclusive.enclose(&self.points, point, self.origin, slot)
                break
        else:
            volume = self.exclusive.volume(&self.points, point, self.origin, slot, give_up)
        self.keep_box(slot)
        self.accounts[slot].bound, self.accounts[slot].exact = volume, volume <= give_up
        return 0

    cdef void keep_box(self, Py_ssize_t slot) noexcept nogil:
        cdef Py_ssize_t k
        for k in range(self.m):
            self.boxes[k * self.points.stride + slot] = self.exclusive.reach[k]

    cdef int sweep_bounds(self) except -1 nogil:
        """Only bounds: a sweep rounds differently, and a choice must not depend on the method."""
        cdef Py_ssize_t slot
        with gil:
            # Vacant slots lie beyond the reference point, where they count for nothing.
            rows = view(self.points.rows, self.slots, self.points.width)[:, :self.m].copy()
            volumes = contributions(rows, new_vector(self.m, cnp.NPY_DOUBLE), 1)
            for slot in range(self.slots):
                if not self.accounts[slot].exact:
                    self.accounts[slot].bound = max(self.accounts[slot].bound,
                                                    data(volumes)[slot] * (1 - ROUNDING))
        return 0

    cdef int settle_least(self) except -1 nogil:
        """Measure members, lowest bound first, until no bound is below the least exact value."""
        cdef Py_ssize_t i, slot, chosen, count = 0, doubtful = 0
        cdef Account* accounts = self.accounts
        cdef double least = INFINITY
        for slot in range(self.slots):
            if accounts[slot].bound <= least and self.seen[slot]:
                if accounts[slot].exact:
                    least = accounts[slot].bound
                else:
                    self.listed[count] = <int>slot
                    count += 1
        if count > self.crowd:
            for i in range(count):
                doubtful += accounts[self.listed[i]].bound <= least
            if doubtful > self.crowd:
                self.sweep_bounds()
        while count:
            chosen = 0
            for i in range(count):
                if accounts[self.listed[i]].bound < accounts[self.listed[chosen]].bound:
                    chosen = i
            slot = self.listed[chosen]
            if accounts[slot].bound > least:
                break
            count -= 1
            self.listed[chosen] = self.listed[count]
            # What is learnt of a touched member is likely to be undone, so it is not worth much.
            self.measure(slot, least if accounts[slot].touched else INFINITY)
            least = min(least, accounts[slot].bound)
        return 0
