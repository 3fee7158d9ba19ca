"""pymoo's problems as ours, and ours as pymoo's. `compat.pymoo` exports the two functions."""

from typing import Any

import numpy as np
from pymoo.core.problem import Problem as PymooProblem

from pyindicators._types import Floats
from pyindicators.problems.base import Problem
from pyindicators.problems.benchmark import Benchmark
from pyindicators.problems.function import summed_excess


class _FromPymoo(Problem):
    def __init__(self, problem: Any) -> None:
        integral = getattr(problem, "vtype", None) in (int, bool)
        if integral or getattr(problem, "vars", None) or problem.xl is None or problem.xu is None:
            raise ValueError(
                "only bounded real variables are supported; for others, use IndicatorSurvival in "
                "pymoo"
            )
        super().__init__(problem.xl, problem.xu, problem.n_obj, name=type(problem).__name__)
        self._problem = problem

    def _assess(self, X: Floats) -> tuple[Floats, Floats]:
        F, G, H = self._problem.evaluate(X.copy(), return_values_of=["F", "G", "H"])
        # 1e-4 is pymoo's tolerance for equalities.
        return self._checked_shape(F, (len(X), self.n_obj)), summed_excess(
            np.hstack([G, np.abs(H) - 1e-4])
        )

    def _objectives(self, X: Floats) -> Floats:
        return self._assess(X)[0]

    def _violations(self, X: Floats) -> Floats:
        return self._assess(X)[1] if self._problem.has_constraints() else np.zeros(len(X))

    def _takes_batches(self) -> bool:
        return not self._problem.elementwise


class _ToPymoo(PymooProblem):
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        bounds = {"xl": problem.lower.copy(), "xu": problem.upper.copy()}
        super().__init__(
            n_var=problem.n_var,
            n_obj=problem.n_obj,
            n_ieq_constr=int(not isinstance(problem, Benchmark)),
            vtype=float,
            **bounds,
        )

    def _evaluate(self, X: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        F = self._problem.evaluate(X)
        out["F"] = np.where(self._problem.maximize, -F, F)
        if self.n_ieq_constr:
            out["G"] = self._problem.violation(X)[:, None]

    def _calc_pareto_front(self, *args: Any, **kwargs: Any) -> Floats | None:
        return self._problem.reference_front() if isinstance(self._problem, Benchmark) else None


def from_pymoo(problem: Any) -> Problem:
    """A pymoo problem, constraints included. `minimize` also takes one as is."""
    return _FromPymoo(problem)


def to_pymoo(problem: Problem) -> Any:
    """A problem for pymoo's algorithms. Maximized objectives are negated, as pymoo expects."""
    return _ToPymoo(problem)
