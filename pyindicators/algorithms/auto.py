"""The default algorithm. docs/default.md gives the evidence for its rule."""

from dataclasses import dataclass

from pyindicators._core.estimators import Schedule
from pyindicators.algorithms.indicator_based import SteadyStateAlgorithm
from pyindicators.search.base import DEFAULT_BUDGET, Search, Setting
from pyindicators.search.steady_state import SteadyStateSearch

# By number of objectives: the late estimator, and the share of the budget that it can be afforded.
_LATE = {
    2: ("hv", 1),
    3: ("hv", 1),
    4: ("hv", 1),
    5: ("hv", 0.5),
    6: ("hv", 0.2),
    7: ("hv-sampled", 0.3),
}


@dataclass(frozen=True, kw_only=True, eq=False)
class Auto(SteadyStateAlgorithm):
    """IGD+ contributions early in a run, and hypervolume contributions for as long as is cheap.

    That is all of the run up to four objectives, and none of it from eight.
    """

    name = "auto"

    clip: bool = True
    offset: float = 0.4
    samples: int = 4000

    def _search(self, setting: Setting) -> Search:
        population = self._population(setting)
        late, share = _LATE.get(setting.n_obj, ("igd+", 0))
        turn = round((1 - share) * min(setting.budget or DEFAULT_BUDGET, 2**62))
        cheap, precise = (self._bind(name, population, setting) for name in ("igd+", late))
        return SteadyStateSearch(
            population, setting.variation(), Schedule(population, cheap, precise, turn)
        )
