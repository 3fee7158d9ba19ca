"""What every problem has: bounds, objectives and, perhaps, constraints."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from pyindicators._core.problems import Evaluator
from pyindicators._core.support import as_count, as_directions, as_floats, as_variables
from pyindicators._types import ArrayLike, Flags, Floats, Maximize

Function = Callable[[Floats], Any]


class Problem:
    """A box of real variables and the directions of the objectives.

    Made directly it has no function, which is all that ask and tell need.

    >>> problem = Problem.from_function(lambda x: (x[0], 1 - x[0] * x[1]), [0, 0], [1, 1], n_obj=2)
    >>> problem.evaluate([0.5, 1]).tolist()
    [0.5, 0.5]
    """

    _evaluator: Evaluator | None = None

    def __init__(
        self,
        lower: ArrayLike,
        upper: ArrayLike,
        n_obj: int,
        *,
        maximize: Maximize = False,
        name: str = "problem",
    ) -> None:
        self.lower, self.upper = _bounds(lower, upper)
        self.n_var: int = len(self.lower)
        self.n_obj: int = as_count(n_obj, "n_obj", 2)
        self.maximize: Flags = as_directions(maximize, self.n_obj)
        self.name = name

    @staticmethod
    def from_function(
        function: Function,
        lower: ArrayLike,
        upper: ArrayLike,
        n_obj: int,
        *,
        vectorized: bool = False,
        constraints: Function | Sequence[Function] = (),
        equalities: Function | Sequence[Function] = (),
        tolerance: float = 1e-4,
        maximize: Maximize = False,
        name: str | None = None,
    ) -> "Problem":
        """A problem whose functions take one point, or a batch of rows if `vectorized`.

        A point is feasible when all values of `constraints` are at most 0 and all values of
        `equalities` are within `tolerance` of 0.
        """
        from pyindicators.problems.function import FunctionProblem

        name = name or getattr(function, "__name__", "problem")
        problem = FunctionProblem(lower, upper, n_obj, maximize=maximize, name=str(name))
        problem._adopt(function, vectorized, constraints, equalities, tolerance)
        return problem

    def evaluate(self, X: ArrayLike) -> Floats:
        """The objectives of one point, or of each row. Points must lie within the bounds."""
        checked = as_variables(X, self.lower, self.upper)
        values = self._objectives(checked.reshape(-1, self.n_var))
        return values[0] if checked.ndim == 1 else values

    def violation(self, X: ArrayLike) -> Floats:
        """The summed constraint violation of one point, or of each row; 0 where feasible."""
        checked = as_variables(X, self.lower, self.upper)
        values = self._violations(checked.reshape(-1, self.n_var))
        return values[0] if checked.ndim == 1 else values

    def reference_front(self, size: int = 300, method: str = "riesz", seed: int = 0) -> Floats:
        """Exactly `size` points of the true front, for the problems that know theirs."""
        raise ValueError(f"the true front of {self.name} is not known")

    def __repr__(self) -> str:
        return f"<{self.name}: {self.n_var} variables, {self.n_obj} objectives>"

    def _objectives(self, X: Floats) -> Floats:
        raise DefinitionError(
            f"{self.name} has no function: use Problem.from_function, or ask and tell"
        )

    def _violations(self, X: Floats) -> Floats:
        return np.zeros(len(X))

    def _assess(self, X: Floats) -> tuple[Floats, Floats]:
        """Objectives and violations together, as an algorithm needs them."""
        return self._objectives(X), self._violations(X)

    def _takes_batches(self) -> bool:
        return True

    def _checked_shape(self, values: ArrayLike, shape: tuple[int, ...]) -> Floats:
        checked = as_floats(values, "the objective function's result")
        if checked.shape != shape:
            raise DefinitionError(
                f"{self.name} returned objectives of shape {checked.shape}, not {shape}"
            )
        # A function may hand out the same buffer again.
        return checked.copy() if checked is values else checked


class DefinitionError(ValueError):
    """A mistake in a problem's definition, which skipping failed evaluations must not hide."""


def _bounds(lower: ArrayLike, upper: ArrayLike) -> tuple[Floats, Floats]:
    low, high = as_floats(lower, "lower"), as_floats(upper, "upper")
    if max(low.ndim, high.ndim) > 1 or (low.ndim == high.ndim and low.shape != high.shape):
        raise ValueError(f"lower and upper must be equally long, not {low.shape} and {high.shape}")
    low, high = (np.array(bound, ndmin=1) for bound in np.broadcast_arrays(low, high))
    if not len(low):
        raise ValueError("lower and upper are empty; a problem needs at least one variable")
    with np.errstate(over="ignore", invalid="ignore"):
        wrong = np.flatnonzero(~np.isfinite(high - low) | (low > high))
    if len(wrong):
        raise ValueError(
            f"bounds must be finite, with lower <= upper, but variable {wrong[0]} has "
            f"[{low[wrong[0]]:g}, {high[wrong[0]]:g}]"
        )
    low.flags.writeable = high.flags.writeable = False
    return low, high
