"""PCUI-EMOA and PFI-EMOA: two indicators in one estimator (thesis, 7.4 and 7.5)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from pyindicators._core.estimators import Blend
from pyindicators._core.support import as_count, as_real
from pyindicators._names import unknown_name
from pyindicators.algorithms.indicator_based import ReferenceBased
from pyindicators.indicators.combined import _weights
from pyindicators.scalarizing import Utility
from pyindicators.search.base import Search, Setting
from pyindicators.search.steady_state import SteadyStateSearch

PCUI_INDICATORS = ("r2", "igd+", "eps+")
PCUI_METHODS = ("ws", "atch")


@dataclass(frozen=True, kw_only=True, eq=False)
class _Blended(ReferenceBased):
    weights: Sequence[float] | None = None
    alpha: float = 1e-4
    rescale: bool | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(alpha=as_real(self.alpha, "alpha"))
        if self.weights is not None:
            self._set(weights=tuple(_weights(self.weights, 2).tolist()))

    def _blend(
        self,
        setting: Setting,
        parts: tuple[str, str],
        weights: Sequence[float],
        rescale: bool,
        **form: Any,
    ) -> Search:
        population = self._population(setting)
        first, second = (self._bind(part, population, setting) for part in parts)
        blend = Blend(
            population,
            first,
            second,
            self.weights or weights,
            alpha=self.alpha,
            rescale=rescale if self.rescale is None else bool(self.rescale),
            **form,
        )
        return _Cases(population, setting.variation(), blend)


@dataclass(frozen=True, kw_only=True, eq=False)
class PCUIEMOA(_Blended):
    """Hypervolume combined with an `indicator` ("r2", "igd+", "eps+") by a `method` ("ws", "atch").

    `weights` are those of hypervolume and of the indicator, by default equal. Unless `rescale` is
    false, each is first stretched to [0, 1] over the candidates for removal.
    """

    name = "pcui-emoa"

    indicator: str = "r2"
    method: str = "ws"
    utility: str | Utility = "asf"
    offset: float = 1

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.indicator not in PCUI_INDICATORS:
            raise unknown_name("indicator", self.indicator, PCUI_INDICATORS)
        if self.method not in PCUI_METHODS:
            raise unknown_name("method", self.method, PCUI_METHODS)

    def _default_crossover(self, n_obj: int) -> tuple[float, float]:
        return 0.9, 20

    def _search(self, setting: Setting) -> Search:
        return self._blend(
            setting,
            ("hv", self.indicator),
            (0.5, 0.5),
            rescale=True,
            tchebycheff=self.method == "atch",
            idle_first=False,
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class PFIEMOA(_Blended):
    """IGD+ and Riesz energy under an augmented Tchebycheff function.

    Members that add nothing to IGD+ go first, the most crowded of them. `rescale` is as in
    PCUI-EMOA. Each parent is the one of `tournament` random members that adds most to IGD+.
    docs/reproduction.md gives the defaults of these two and of `weights`, and their reasons.
    """

    name = "pfi-emoa"

    clip: bool = True
    suitors: int = 3
    tournament: int | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.tournament is not None:
            self._set(tournament=as_count(self.tournament, "tournament", 1, 10_000))

    def _search(self, setting: Setting) -> Search:
        few = setting.n_obj <= 3
        weights, entrants = ((0.03, 0.97), 2) if few else ((0.9, 0.1), 3)
        form = {"tchebycheff": True, "idle_first": True, "entrants": self.tournament or entrants}
        return self._blend(setting, ("igd+", "riesz"), weights, few, **form)


@dataclass(frozen=True, kw_only=True, eq=False)
class PFIEMOANoEnergy(PFIEMOA):
    """PFI-EMOA with no weight on energy: the thesis's control."""

    name = "pfi-emoa-no-energy"

    weights: Sequence[float] | None = (1.0, 0.0)


class _Cases(SteadyStateSearch):
    estimator: Blend

    def trace(self) -> dict[str, Any]:
        idle, blended = self.estimator.idle_removals, self.estimator.blended_removals
        others = max(self.n_evals - self.population.size, 0) - idle - blended
        return {"removals": {"dominated": others, "noncontributing": idle, "combined": blended}}
