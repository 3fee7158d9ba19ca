"""The ways to move a course on by some evaluations. Each returns soon, for the loop to look."""

from itertools import islice
from time import monotonic
from typing import TYPE_CHECKING

import numpy as np

from pyindicators.evaluation.outcome import Outcome, evaluate, evaluate_together
from pyindicators.run.course import Course, Trial
from pyindicators.run.failures import Tolerance
from pyindicators.run.interrupts import InterruptGuard
from pyindicators.search.base import Members

if TYPE_CHECKING:
    from pyindicators._core.problems import Evaluator
    from pyindicators.evaluation.station import Station

# A step takes about this many seconds, or one evaluation if that is longer.
_SLICE = 0.02
# For a model that wants batches: they start small, while each result tells the search much.
_LEAST_BATCH, _LARGEST_BATCH = 8, 32


class Stepper:
    """Evaluates in this process, in order."""

    in_order = True

    def __init__(self, course: Course, batch_size: int | None) -> None:
        self.course, self.batch_size, self.model = course, batch_size, course.problem.model
        self.guard, self.tolerance = InterruptGuard(), Tolerance(course)
        self._stride = 8

    def step(self, limit: int, deadline: float) -> None:
        """Tell at most `limit` more evaluations."""
        course, kernel, batch = self.course, self.model.kernel, self.batch_size
        if kernel is None or course.waiting or (batch or 0) > limit:
            self._evaluate(limit, min(monotonic() + _SLICE, deadline))
        elif batch is None:
            self._evolve(kernel, limit)
        else:
            X = course.search.ask(batch)
            course.search.tell(Members(X, kernel.batch(X), np.zeros(batch)))

    def wind_down(self, limit: int) -> bool:
        """Start nothing, but take what is paid for. False once there is no more of that."""
        return self.tell_finished(limit) > 0

    def close(self) -> None:
        pass

    def tell_finished(self, limit: int) -> int:
        count = 0
        while count < limit and (trial := self.course.next_finished(self.in_order)):
            self.course.tell(trial)
            count += 1
        return count

    def accept(self, trials: list[Trial], outcomes: list[Outcome]) -> None:
        """All that worked is kept before a failure can raise."""
        for trial, outcome in zip(trials, outcomes, strict=True):
            if outcome.failure is None:
                self.course.finish(trial, outcome)
        for trial, outcome in zip(trials, outcomes, strict=True):
            # Ctrl-C in a terminal also ends the programs that evaluations have started.
            if outcome.failure is not None and not self.guard.pending:
                self.tolerance.judge(trial.X[0], outcome.failure)
                self.course.finish(trial, outcome)

    def _evolve(self, kernel: "Evaluator", limit: int) -> None:
        steps, began = min(limit, self._stride), monotonic()
        self.course.search.evolve(kernel, steps)
        self._stride = min(2 * self._stride, int(steps * _SLICE / (monotonic() - began + 1e-9)) + 1)

    def _evaluate(self, limit: int, until: float) -> None:
        course, guard, model, waiting = self.course, self.guard, self.model, self.course.waiting
        for _ in range(limit):
            if not waiting:
                course.draw(self.batch_size or self._batch())
                if not waiting:
                    return
            trial = waiting[0]
            if trial.outcome is None and model.vectorized:
                self._evaluate_batch()
            elif trial.outcome is None:
                guard.is_open = True
                outcome = evaluate(model, trial.X[0])
                guard.is_open = False
                if outcome.failure is not None:
                    self.tolerance.judge(trial.X[0], outcome.failure)
                course.finish(trial, outcome)
            if (told := trial.outcome) is None:
                return
            course.tell(trial)
            if guard.pending or monotonic() >= until or (told.failure and not course.has_worked):
                return

    def _evaluate_batch(self) -> None:
        course = self.course
        trials = [one for one in islice(course.waiting, course.room()) if one.outcome is None]
        X = trials[0].X if len(trials) == 1 else np.concatenate([trial.X for trial in trials])
        self.guard.is_open = True
        outcomes = evaluate_together(self.model, X)
        self.guard.is_open = False
        self.accept(trials, outcomes)

    def _batch(self) -> int:
        """Only a natural batch is cut to the budget; a longer run would draw any other whole."""
        course = self.course
        size = course.search.natural_batch()
        if self.model.wants_batches:
            grown = min(max(course.n_evals // 8, _LEAST_BATCH), _LARGEST_BATCH)
            if size < (least := min(grown, course.setting.pop_size)):
                return least
        return size if size == 1 else min(size, course.room())


class ParallelStepper(Stepper):
    """Hands out a point whenever a worker is free; with a batch size, only of the batch in hand."""

    def __init__(self, course: Course, batch_size: int | None, station: "Station") -> None:
        super().__init__(course, batch_size)
        self.station, self.in_order = station, batch_size is not None

    def step(self, limit: int, deadline: float) -> None:
        if not self.tell_finished(limit):
            self._hand_out()
            if self.course.waiting:
                self._collect(min(5 * _SLICE, max(deadline - monotonic(), 0)))

    def wind_down(self, limit: int) -> bool:
        if self.tell_finished(limit):
            return True
        if is_busy := bool(self.station.jobs):
            self._collect(5 * _SLICE)
        return is_busy

    def close(self) -> None:
        try:
            for trial, outcome in self.station.collect(0):
                if outcome.failure is None:
                    self.course.finish(trial, outcome)
        finally:
            self.station.close()

    def _hand_out(self) -> None:
        course, station, room = self.course, self.station, self.course.room()
        if self.batch_size is not None and not course.waiting:
            course.draw(self.batch_size)
        paid = (trial.outcome is not None or trial in station.jobs for trial in course.waiting)
        unsent = (trial for trial, is_paid in zip(course.waiting, paid, strict=True) if not is_paid)
        free = min(station.free(), room - len(station.jobs) - course.n_finished)
        if self.in_order and not station.jobs:
            free = max(free, min(station.free(), 1))  # the first in line holds up all the rest
        for trial in list(islice(unsent, max(free, 0))):
            station.submit(trial, trial.X[0])
            free -= 1
        while free > 0 and self.batch_size is None and not self.guard.pending:
            count = len(course.waiting)
            course.draw(1)
            if len(course.waiting) == count:
                return
            station.submit(course.waiting[-1], course.waiting[-1].X[0])
            free -= 1

    def _collect(self, seconds: float) -> None:
        finished = self.station.collect(seconds)
        self.accept([trial for trial, _ in finished], [outcome for _, outcome in finished])
