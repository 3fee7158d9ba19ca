"""The default algorithm."""

from dataclasses import dataclass

from pyindicators._core.schedule import Schedule
from pyindicators.algorithms.indicator_based import SMSEMOAHypE
from pyindicators.search.steady_state import SteadyStateSearch


@dataclass(frozen=True, kw_only=True, eq=False)
class Auto(SMSEMOAHypE):
    """The default algorithm."""

    name = "auto"
    early: str = "igd+"
    share: float = 0.5
    exact: int = 5
    clip: bool = True
    offset: float = 0.5
    samples: int = 4000

    def _search(self, setting):
        p = self._population(setting)
        late = self._bind("hv" if setting.n_obj <= self.exact else "hv-sampled", p, setting)
        return SteadyStateSearch(
            p,
            setting.variation(),
            Schedule(p, self._bind(self.early, p, setting), late, int(self.share * setting.budget)),
        )
