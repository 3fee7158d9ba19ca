"""Evaluation on the user's executor: one of concurrent.futures, or a Dask client."""

import os
from concurrent.futures import BrokenExecutor, CancelledError, Future
from contextlib import suppress
from time import monotonic
from typing import Any

from pyindicators._types import Floats
from pyindicators.evaluation.outcome import NEVER_SKIPPED, Failure, Outcome, failed
from pyindicators.evaluation.parcel import unsendable, work
from pyindicators.evaluation.station import Job, Station
from pyindicators.problems.base import Problem

# With every worker held by an evaluation that timed out, wait this many timeouts for one.
_PATIENCE = 10


class OnExecutor(Station):
    """Its workers are not ours to kill: a task that times out is left, and holds one of them."""

    def __init__(
        self, problem: Problem, executor: Any, count: int | None, timeout: float | None
    ) -> None:
        super().__init__(problem, timeout)
        self._executor, self._count = executor, count
        self._is_dask = hasattr(executor, "nthreads")
        self._size, self._counted = 1, -float("inf")
        self._left: list[Job] = []

    def free(self) -> int:
        if monotonic() > self._counted + 1:  # a cluster grows and shrinks
            self._size, self._counted = self._count or self._workers(), monotonic()
        self._left = [job for job in self._left if not job.future.done()]
        return max(self._size - len(self.jobs) - len(self._left), int(self._is_stuck()))

    def submit(self, ticket: Any, x: Floats) -> None:
        # Unless told otherwise, Dask would answer a repeat of a noisy point from memory.
        options = {"pure": False} if self._is_dask else {}
        try:
            if self._is_stuck():
                raise BrokenExecutor("every worker is held by an evaluation that timed out")
            future = self._executor.submit(work, self.parcel, x, **options)
        except Exception as error:  # each executor refuses in its own way
            future = Future()
            future.set_exception(error)
        self.jobs[ticket] = Job(future)
        if hasattr(future, "add_done_callback"):
            future.add_done_callback(self.wake)
        else:
            self.wake()

    def outcome(self, job: Job) -> Outcome | None:
        if hasattr(job.future, "add_done_callback") and not job.future.done():
            if job.began is None and self.timeout is not None and self._has_started(job.future):
                job.began = monotonic()
            if (outcome := self.overdue(job)) is not None:
                self._left.append(job)
            return outcome
        try:
            return job.future.result()
        except (Exception, CancelledError) as error:
            return self._lost(error, job)

    def close(self) -> None:
        for job in [*self.jobs.values(), *self._left]:
            with suppress(Exception):  # the executor may be gone
                job.future.cancel()

    def _lost(self, error: BaseException, job: Job) -> Outcome:
        """The task catches what the function raises, so this comes from the executor."""
        text = f"{type(error).__name__}: {error}"
        if type(error).__name__ == "KilledWorker":  # Dask replaces it
            return failed(Failure(f"the worker crashed ({text})", cause=error), job.seconds())
        if any(word in text.lower() for word in ("pickl", "serializ")):
            return unsendable(error)
        return failed(Failure(f"the executor failed ({text})", NEVER_SKIPPED, error), 0)

    def _has_started(self, future: Any) -> bool:
        return not hasattr(future, "running") or future.running()

    def _is_stuck(self) -> bool:
        if not self._left or len(self._left) < self._size or self.timeout is None:
            return False
        return self._left[-1].seconds() > _PATIENCE * self.timeout

    def _workers(self) -> int:
        if self._is_dask:
            with suppress(Exception):  # a lost scheduler shows in the next task
                return max(sum(self._executor.nthreads().values()), 1)
        # The standard executors tell their size in no other way.
        return getattr(self._executor, "_max_workers", None) or os.cpu_count() or 1
