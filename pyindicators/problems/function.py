"""Problems made of Python functions."""

import sys
from collections.abc import Sequence

import numpy as np

from pyindicators._core.support import as_floats, as_real
from pyindicators._types import Floats
from pyindicators.problems.base import DefinitionError, Function, Problem


class FunctionProblem(Problem):
    """What `Problem.from_function` returns. Each function gets its own copy of the point."""

    def _adopt(
        self,
        function: Function,
        vectorized: bool,
        constraints: Function | Sequence[Function] | None,
        equalities: Function | Sequence[Function] | None,
        tolerance: float,
    ) -> None:
        if not callable(function):
            raise ValueError(f"the objective function must be callable, not {function!r}")
        self._function, self._vectorized = function, bool(vectorized)
        self._constraints = _functions(constraints, "constraints")
        self._equalities = _functions(equalities, "equalities")
        self._tolerance = as_real(tolerance, "tolerance")

    def _takes_batches(self) -> bool:
        return self._vectorized

    def _is_plain(self) -> bool:
        return not (self._vectorized or self._constraints or self._equalities)

    def _objectives(self, X: Floats) -> Floats:
        if self._vectorized:
            return self._checked_shape(self._function(X.copy()), (len(X), self.n_obj))
        values = np.empty((len(X), self.n_obj))
        for i in range(len(X)):
            values[i] = self._checked_shape(self._function(X[i].copy()), (self.n_obj,))
        return values

    def _violations(self, X: Floats) -> Floats:
        total = np.zeros(len(X))
        for function in self._constraints:
            total += summed_excess(self._rows(function, X))
        for function in self._equalities:
            total += summed_excess(np.abs(self._rows(function, X)) - self._tolerance)
        return total

    def _rows(self, function: Function, X: Floats) -> Floats:
        given = function(X.copy()) if self._vectorized else [function(x) for x in X.copy()]
        values = as_floats(given, "a constraint's result")
        if values.ndim not in (1, 2) or len(values) != len(X):
            raise DefinitionError(
                f"a constraint of {self.name} returned shape {values.shape} for {len(X)} points"
            )
        return values if values.ndim == 2 else values[:, None]


def summed_excess(values: Floats) -> Floats:
    """Each row's sum above 0. It stays finite, since an infinite violation marks a failure."""
    excess: Floats = np.clip(values, 0, sys.float_info.max * 1e-9).sum(axis=1)
    return excess


def _functions(given: Function | Sequence[Function] | None, name: str) -> tuple[Function, ...]:
    functions = tuple(given) if isinstance(given, Sequence) else () if given is None else (given,)
    if not all(callable(function) for function in functions):
        raise ValueError(f"{name} must be a function or a list of functions, not {given!r}")
    return functions
