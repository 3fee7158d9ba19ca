"""A run in progress."""

from typing import Any

import numpy as np

from pyindicators._core.dominance import is_nondominated
from pyindicators._core.support import as_count, as_floats, as_variables, first_failure
from pyindicators._files import PathLike
from pyindicators._names import unknown_name
from pyindicators._seeds import as_seed
from pyindicators._types import ArrayLike, Floats
from pyindicators.algorithms.base import Algorithm
from pyindicators.problems.base import Problem
from pyindicators.problems.function import summed_excess
from pyindicators.run.result import EvaluationError, Result
from pyindicators.search.base import Members, Setting


class Run:
    """Made by `Algorithm.start` or `load_run`. Points may be told in any order and any number.

    >>> import pyindicators as pi
    >>> problem = pi.get_problem("zdt1")
    >>> run = pi.get_algorithm("nsga3", pop_size=20).start(problem, seed=1, max_evals=100)
    >>> while not run.done:
    ...     X = run.ask()
    ...     run.tell(X, problem.evaluate(X))
    >>> run.result().n_evals
    100
    """

    def __init__(
        self,
        problem: Problem,
        algorithm: Algorithm,
        seed: int | None = None,
        *,
        max_evals: int | None = None,
        initial: ArrayLike | None = None,
        on_failure: str = "raise",
        revision: int | None = None,
    ) -> None:
        if not isinstance(problem, Problem):
            raise ValueError(
                "problem must be a Problem (see get_problem and Problem.from_function), not "
                f"{problem!r}"
            )
        if on_failure not in ("raise", "skip"):
            raise unknown_name("on_failure", on_failure, ("raise", "skip"))
        self.problem, self.algorithm, self.seed = problem, algorithm, as_seed(seed)
        self.max_evals: int | None = None if max_evals is None else as_count(max_evals, "max_evals")
        self.on_failure, self.n_failed = on_failure, 0
        self._setting = algorithm.plan(
            Setting(
                problem.lower,
                problem.upper,
                np.zeros(problem.n_var, np.intp),
                problem.maximize,
                self.seed,
                self.max_evals,
                revision or algorithm.revision,
            )
        )
        self._search = algorithm.begin(self._setting)
        self._signs = np.where(problem.maximize, -1.0, 1.0)
        self._history: list[tuple[int, Floats]] = []
        self._stopped_by: str | None = None
        self._outstanding = 0  # asked for and not yet told, which the budget must leave room for
        # Points that come before any new ones: starting points, or the rest of a batch cut short.
        self._waiting = self._rows(
            np.empty((0, problem.n_var)) if initial is None else initial, "initial"
        ).copy()

    @property
    def n_evals(self) -> int:
        return self._search.n_evals

    @property
    def done(self) -> bool:
        """Whether `max_evals` evaluations have been told."""
        return self.max_evals is not None and self.n_evals >= self.max_evals

    def ask(self, count: int | None = None) -> Floats:
        """Rows of variables to evaluate; fewer than `count` only if the budget has no more room.

        By default, as many as the algorithm can use at once: the first population, then one child
        for a steady-state algorithm and a generation for the others.
        """
        wanted = (
            len(self._waiting) or self._search.natural_batch()
            if count is None
            else as_count(count, "count")
        )
        if self.max_evals is not None:
            wanted = min(wanted, max(self.max_evals - self.n_evals - self._outstanding, 0))
        self._outstanding += wanted
        X, self._waiting = self._waiting[:wanted], self._waiting[wanted:]
        if len(X) == wanted:
            return X.copy()
        fresh = self._search.ask(wanted - len(X))
        return np.vstack([X, fresh]) if len(X) else fresh

    def tell(self, X: ArrayLike, F: ArrayLike, constraints: ArrayLike | None = None) -> None:
        """Report objectives, one row for each row of X. If this raises, nothing was taken.

        `constraints` are values that must be at most 0, a row or a number for each point; without
        them, the problem's own constraints are evaluated. NaN marks a failed evaluation.
        """
        rows, objectives = self._rows(X, "X"), as_floats(F, "F")
        shape = (len(rows), self.problem.n_obj)
        if objectives.shape != shape and (1, *objectives.shape) != shape:
            raise ValueError(f"F must have shape {shape} to match X, not {objectives.shape}")
        if self.max_evals is not None and self.n_evals + len(rows) > self.max_evals:
            raise ValueError(f"{len(rows)} more points would exceed max_evals ({self.max_evals})")
        if not len(rows):
            return
        told = Members(rows.copy(), objectives.reshape(shape), self._violations(rows, constraints))
        failed = first_failure(told.F, told.violation)
        if failed >= 0 and self.on_failure == "raise":
            raise self._failure(
                told.X[failed], f"row {failed} has {describe_failure(told, failed)}"
            )
        self._take(told, failed >= 0)
        self._outstanding = max(self._outstanding - len(rows), 0)

    def optimize(self, max_evals: int | None = None, **options: Any) -> Result:
        """Evaluate and tell until `max_evals` in all, with the other options of `minimize`."""
        from pyindicators.run.driver import Driver

        return Driver(self, max_evals, **options).drive()

    def result(self) -> Result:
        """The run so far. It can go on afterwards, unchanged by this call."""
        population, front = self._standing()
        return Result(
            front.X,
            front.F,
            self.n_evals,
            self.n_failed,
            self.algorithm.name,
            self.seed,
            self._stopped_by,
            population,
            self._search.trace(),
            list(self._history),
        )

    def front(self) -> Floats:
        """`result().F` alone, which is cheaper."""
        return self._standing()[1].F

    def save(self, path: PathLike) -> None:
        """Write a checkpoint for `load_run`. The old file stays whole until the new one is."""
        from pyindicators.run.checkpoint import save_run

        save_run(self, path)

    def __reduce__(self) -> tuple[Any, ...]:
        from pyindicators.run.checkpoint import rebuild, snapshot

        return rebuild, (snapshot(self), self.problem, self.algorithm)

    def _standing(self) -> tuple[Members, Members]:
        """The population and its feasible front, in the user's orientation."""
        members = self._search.members()
        members = members.take(members.violation < np.inf)
        front = np.flatnonzero(members.violation == 0)
        front = front[is_nondominated(members.F[front], True, 1)]
        population = members._replace(F=members.F * self._signs)
        return population, population.take(front)

    def _take(self, told: Members, has_failures: bool) -> None:
        """A failure joins as the most infeasible point, so every algorithm drops it first."""
        F, violation = told.F * self._signs, told.violation
        if has_failures:
            failed = ~np.isfinite(F).all(axis=1) | np.isnan(violation)
            F[failed], violation = 0, np.where(failed, np.inf, violation)
            self.n_failed += int(failed.sum())
        self._search.tell(Members(told.X, F, violation))

    def _failure(self, x: Floats, cause: str) -> EvaluationError:
        error = EvaluationError(
            f"an evaluation failed after {self.n_evals} were done: {cause}, at x = "
            f"{np.array2string(x, separator=', ', max_line_width=10**6, threshold=12)}; "
            "on_failure='skip' passes over such points"
        )
        error.run = self
        return error

    def _rows(self, X: ArrayLike, name: str) -> Floats:
        return as_variables(X, self.problem.lower, self.problem.upper, name).reshape(
            -1, self.problem.n_var
        )

    def _violations(self, X: Floats, constraints: ArrayLike | None) -> Floats:
        if constraints is None:
            return self.problem._violations(X)
        values = as_floats(constraints, "constraints")
        if values.ndim > 2 or (values.shape[:1] != (len(X),) and (len(X) > 1 or values.ndim == 2)):
            raise ValueError(
                f"constraints must have one row for each of the {len(X)} points, not shape "
                f"{values.shape}"
            )
        return summed_excess(values.reshape(len(X), values.size // len(X)))


def describe_failure(told: Members, row: int) -> str:
    if np.isnan(told.violation[row]):
        return "a constraint value of NaN"
    kind = "NaN" if np.isnan(told.F[row]).any() else "an infinite value"
    return f"{kind} among the objectives {told.F[row].tolist()}"
