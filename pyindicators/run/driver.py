"""The loop behind `minimize`: evaluates for a run until something says stop."""

import math
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor
from functools import partial
from time import monotonic
from typing import Any, cast

import numpy as np

from pyindicators._core.support import as_count, as_outcome, as_real, first_failure
from pyindicators._files import PathLike, check_writable
from pyindicators._types import Floats
from pyindicators.indicators.named import Indicator
from pyindicators.problems.base import DefinitionError
from pyindicators.problems.function import FunctionProblem
from pyindicators.problems.scoring import indicator_for
from pyindicators.run.interrupts import InterruptGuard
from pyindicators.run.result import EvaluationError, Interrupted, Result
from pyindicators.run.run import Run, describe_failure
from pyindicators.search.base import DEFAULT_BUDGET, Members

# Compiled steps run for about this many seconds between looks at the clock and at Ctrl-C.
_SLICE = 0.02


class Driver:
    def __init__(
        self,
        run: Run,
        max_evals: int | None,
        *,
        max_time: float | None = None,
        target: tuple[str | Indicator, float] | None = None,
        callback: Callable[[Run], object] | None = None,
        history: bool = False,
        check_every: int | None = None,
        executor: Executor | None = None,
        batch_size: int | None = None,
        checkpoint: PathLike | None = None,
        checkpoint_seconds: float = 10,
    ) -> None:
        self.run, self.callback, self.history, self.executor = run, callback, history, executor
        size = run._setting.pop_size
        self.max_time = math.inf if max_time is None else as_real(max_time, "max_time")
        self.check_every = size if check_every is None else as_count(check_every, "check_every")
        self.batch_size = None if batch_size is None else as_count(batch_size, "batch_size")
        self.checkpoint, self.save_every = (
            checkpoint,
            as_real(checkpoint_seconds, "checkpoint_seconds"),
        )
        self.reached = None if target is None else _target_test(target, run)
        if callback is not None and not callable(callback):
            raise ValueError(f"callback must be a function of the run, not {callback!r}")
        if executor is not None and not hasattr(executor, "submit"):
            raise ValueError(f"executor must be a concurrent.futures executor, not {executor!r}")
        if checkpoint is not None:
            check_writable(checkpoint)
        if max_evals is not None:
            run.max_evals = as_count(max_evals, "max_evals")
        elif run.max_evals is None and max_time is None:
            run.max_evals = DEFAULT_BUDGET
        self.guard, self.slice = InterruptGuard(), 8

    def drive(self) -> Result:
        run = self.run
        run._stopped_by, run._outstanding = None, 0
        try:
            with self.guard:
                run._stopped_by = self._loop()
        except KeyboardInterrupt:
            run._stopped_by = "interrupt"
            # Otherwise a step was broken off, and the last checkpoint is the sounder one.
            if self.guard.is_open:
                self._save()
            interrupted = Interrupted(f"stopped after {run.n_evals} evaluations")
            interrupted.run = run
            raise interrupted from None
        except EvaluationError:
            run._stopped_by = "failure"
            self._save()
            raise
        if self.history and (not run._history or run._history[-1][0] < run.n_evals):
            run._history.append((run.n_evals, run._standing()[1].F))
        self._save()
        return run.result()

    def _loop(self) -> str:
        run, search, guard = self.run, self.run._search, self.guard
        budget, now = run.max_evals or 2**62, monotonic()
        deadline, next_save = now + self.max_time, now + self.save_every
        watched = self.history or self.callback is not None or self.reached is not None
        natural = not (self.executor or self.batch_size)
        compiled = natural and run.problem._evaluator is not None
        plain = natural and isinstance(run.problem, FunctionProblem) and run.problem._is_plain()
        while (done := search.n_evals) < budget:
            next_check = (done // self.check_every + 1) * self.check_every if watched else budget
            if compiled and not len(run._waiting):
                self._evolve(min(next_check, budget) - done)
            elif plain and not len(run._waiting) and search.natural_batch() == 1:
                self._evaluate_singly(min(next_check, budget) - done, min(deadline, next_save))
            else:
                self._evaluate_batch(budget - done)
            if guard.pending:
                guard.is_open = True
                raise KeyboardInterrupt
            if watched and search.n_evals >= next_check and (reason := self._check()):
                return reason
            if (now := monotonic()) >= deadline:
                return "max_time"
            if now >= next_save:
                self._save()
                next_save = monotonic() + self.save_every
        return "max_evals"

    def _evolve(self, limit: int) -> None:
        assert self.run.problem._evaluator is not None
        steps, began = min(limit, self.slice), monotonic()
        self.run._search.evolve(self.run.problem._evaluator, steps)
        self.slice = min(2 * self.slice, int(steps * _SLICE / (monotonic() - began + 1e-9)) + 1)

    def _evaluate_singly(self, limit: int, until: float) -> None:
        """The short way for one child at a time; anything unusual is handed to `_tell`."""
        run, guard, nothing = self.run, self.guard, self.run._waiting
        problem = cast(FunctionProblem, run.problem)
        function, signs = problem._function, run._signs

        def assess(X: Floats) -> Floats | None:
            run._waiting = X
            if guard.pending or monotonic() >= until:
                return None
            guard.is_open = True
            try:
                value = function(X[0].copy())
            except Exception as error:
                value = error
            guard.is_open = False
            if (F := as_outcome(value, signs)) is None:
                self._tell(X, partial(_unusual, problem, value))
            run._waiting = nothing
            return F

        run._search.consult(assess, limit)

    def _evaluate_batch(self, limit: int) -> None:
        """Points leave `_waiting` only once told, so a failure or Ctrl-C loses none."""
        run = self.run
        if not len(run._waiting):
            size = self.batch_size or run._search.natural_batch()
            if self.executor is not None and self.batch_size is None:
                size = run._setting.pop_size
            run._waiting = run._search.ask(min(size, limit))
        if self.executor is None:
            X = run._waiting[: limit if run.problem._takes_batches() else 1]
            self._tell(X, partial(run.problem._assess, X))
            return
        rows = run._waiting[:limit, None]
        futures = [self.executor.submit(run.problem._assess, X) for X in rows]
        try:
            for X, future in zip(rows, futures, strict=True):
                self._tell(X, future.result)
        finally:
            for future in futures:
                future.cancel()

    def _tell(self, X: Floats, assess: Callable[[], tuple[Floats, Floats]]) -> None:
        run, guard = self.run, self.guard
        guard.is_open = True
        try:
            told = Members(X, *assess())
        except DefinitionError:
            raise
        except Exception as error:
            if run.on_failure == "raise" or isinstance(error, BrokenExecutor):
                raise run._failure(
                    X[0] if len(X) == 1 else X, f"{type(error).__name__}: {error}"
                ) from error
            told = Members(X, np.full((len(X), run.problem.n_obj), np.nan), np.zeros(len(X)))
        guard.is_open = False
        failed = first_failure(told.F, told.violation)
        if failed >= 0 and run.on_failure == "raise":
            run._take(told.take(slice(failed)), False)
            run._waiting = run._waiting[failed:]
            raise run._failure(X[failed], describe_failure(told, failed))
        run._take(told, failed >= 0)
        run._waiting = run._waiting[len(X) :]

    def _check(self) -> str | None:
        run, reason = self.run, None
        front = run._standing()[1].F if self.history or self.reached else np.empty(0)
        if self.history:
            run._history.append((run.n_evals, front))
        self.guard.is_open = True
        if self.callback is not None and self.callback(run):
            reason = "callback"
        elif self.reached is not None and len(front) and self.reached(front):
            reason = "target"
        self.guard.is_open = False
        return reason

    def _save(self) -> None:
        if self.checkpoint is not None:
            self.run.save(self.checkpoint)


def _unusual(problem: FunctionProblem, value: Any) -> tuple[Floats, Floats]:
    if isinstance(value, Exception):
        raise value
    return problem._checked_shape(value, (problem.n_obj,))[None], np.zeros(1)


def _target_test(target: tuple[str | Indicator, float], run: Run) -> Callable[[Floats], bool]:
    if not isinstance(target, tuple | list) or len(target) != 2:
        raise ValueError(f"target must be a pair such as ('igd+', 0.01), not {target!r}")
    given, goal = target[0], as_real(target[1], "the target's value", -math.inf)
    indicator = given if isinstance(given, Indicator) else indicator_for(given, run.problem)
    return lambda F: indicator(F) >= goal if indicator.higher_is_better else indicator(F) <= goal
