# Mutually nondominated points of a plane, in ranks that count from 1. A step is stored at its x.
# Steps at x = 0 and past the last rank close the staircase on both sides.

from libc.limits cimport INT_MAX

from .support cimport RankSet, add_rank, drop_rank, make_rank_set, rank_before

cdef enum:
    SHORT_WALK = 8


cdef struct Step:
    int y, after, born


cdef struct Staircase:
    RankSet places
    Step* steps


cdef Staircase* new_staircases(int count, int last_x, Arena arena) except NULL nogil:
    cdef Staircase* made = <Staircase*>arena.take(count, sizeof(Staircase))
    cdef int i
    for i in range(count):
        make_rank_set(&made[i].places, last_x + 2, arena)
        add_rank(&made[i].places, 0)
        made[i].steps = <Step*>arena.take(last_x + 2, sizeof(Step))
        made[i].steps[0] = Step(INT_MAX, last_x + 1, 0)
        made[i].steps[last_x + 1] = Step(0, last_x + 1, 0)
    return made


cdef inline int step_over(const Staircase* stairs, int x) noexcept nogil:
    """The step that sets the height at x."""
    return rank_before(&stairs.places, x + 1)


cdef inline int first_below(const Staircase* stairs, int at, int ceiling, int limit) noexcept nogil:
    """From the step `at` on, the first that is below the ceiling or not left of the limit."""
    cdef int middle, walked = 0
    while at < limit and stairs.steps[at].y >= ceiling:
        if walked == SHORT_WALK:
            while limit - at > 1:
                middle = (at + limit) // 2
                if stairs.steps[step_over(stairs, middle)].y < ceiling:
                    limit = middle
                else:
                    at = middle
            return stairs.steps[step_over(stairs, at)].after
        at, walked = stairs.steps[at].after, walked + 1
    return at
