"""pymoo: its indicator classes, a survival operator, and problems in both directions."""

from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np
from pymoo.core.indicator import Indicator
from pymoo.core.survival import Survival

from pyindicators._core.support import as_points
from pyindicators._types import ArrayLike, Floats
from pyindicators.algorithms.estimators import Choice
from pyindicators.compat._survival import checked_options, survivors
from pyindicators.dominance import pareto_rank
from pyindicators.indicators import distance, epsilon
from pyindicators.indicators.hypervolume import hypervolume
from pyindicators.problems.pymoo_bridge import from_pymoo, to_pymoo

__all__ = [
    "GD",
    "HV",
    "IGD",
    "Epsilon",
    "EpsilonMultiplicative",
    "GDPlus",
    "Hypervolume",
    "IGDPlus",
    "IndicatorSurvival",
    "from_pymoo",
    "to_pymoo",
]


def _range(pf: ArrayLike | None, ideal: Any, nadir: Any) -> dict[str, Any]:
    if pf is not None:
        front = as_points(np.atleast_2d(pf), "pf")
        ideal = front.min(axis=0) if ideal is None else ideal
        nadir = front.max(axis=0) if nadir is None else nadir
    return {"ideal": ideal, "nadir": nadir}


class Hypervolume(Indicator):
    """`nds` is accepted and changes nothing, since dominated points add no volume."""

    def __init__(
        self,
        ref_point: ArrayLike | None = None,
        pf: ArrayLike | None = None,
        nds: bool = True,
        norm_ref_point: bool = True,
        ideal: ArrayLike | None = None,
        nadir: ArrayLike | None = None,
        **kwargs: Any,
    ) -> None:
        super().__init__(**_range(pf, ideal, nadir), **kwargs)
        if ref_point is None and pf is None:
            raise ValueError("either ref_point or pf is needed")
        corner = np.array(
            _range(pf, None, None)["nadir"] if ref_point is None else ref_point, float
        )
        self.ref_point = self.normalization.forward(corner) if norm_ref_point else corner

    def _do(self, F: Floats) -> float:
        return hypervolume(F, self.ref_point)


HV = Hypervolume


class _AgainstFront(Indicator):
    _measure: ClassVar[Callable[[Floats, Floats], float]]

    def __init__(
        self,
        pf: ArrayLike,
        zero_to_one: bool = False,
        ideal: ArrayLike | None = None,
        nadir: ArrayLike | None = None,
        norm_by_dist: bool = False,
        **kwargs: Any,
    ) -> None:
        extent = _range(pf, ideal, nadir)
        super().__init__(zero_to_one=zero_to_one, **extent, **kwargs)
        self.pf = self.normalization.forward(np.array(pf, dtype=float, ndmin=2))
        self._unit = np.subtract(extent["nadir"], extent["ideal"]) if norm_by_dist else 1

    def _do(self, F: Floats) -> float:
        return type(self)._measure(F / self._unit, self.pf / self._unit)


class IGD(_AgainstFront):
    _measure = distance.igd


class IGDPlus(_AgainstFront):
    _measure = distance.igd_plus


class GD(_AgainstFront):
    _measure = distance.gd


class GDPlus(_AgainstFront):
    _measure = distance.gd_plus


class Epsilon(_AgainstFront):
    _measure = epsilon.epsilon_additive


class EpsilonMultiplicative(_AgainstFront):
    _measure = epsilon.epsilon_multiplicative


class IndicatorSurvival(Survival):
    """Survival by a density estimator. It sees only objectives, so any kind of variable works.

    `options` are the estimator's: `reference`, `utility`, `offset` and `samples`.
    """

    def __init__(self, estimator: Choice = "hv", **options: Any) -> None:
        super().__init__(filter_infeasible=True)
        self._choice = checked_options(estimator, options)

    def _do(
        self, problem: Any, pop: Any, *args: Any, n_survive: int | None = None, **kwargs: Any
    ) -> Any:
        F = pop.get("F")
        rows = survivors(F, len(pop) if n_survive is None else n_survive, *self._choice)
        # pymoo's tournaments and results read these two attributes.
        kept = pop[rows]
        kept.set("rank", pareto_rank(F[rows]), "crowding", np.zeros(len(rows)))
        return kept
