"""NSGA-II (Deb, Pratap, Agarwal and Meyarivan, 2002)."""

import numpy as np

from pyindicators._core.dominance import pareto_rank
from pyindicators._core.selection import crowded_offspring, crowding_distances
from pyindicators._types import Floats, Indices
from pyindicators.algorithms.base import Algorithm
from pyindicators.search.base import Search, Setting
from pyindicators.search.generational import GenerationalSearch


class NSGA2(Algorithm):
    """Better fronts survive, and within a front the less crowded points do.

    The default form departs from the paper (docs/reproduction.md) to be level with pymoo's: a
    tournament goes by dominance and then crowding, and copies of a point are bred anew or come last
    in their front. With `as_printed=True` it goes by front, and copies are as any other point.

    >>> from pyindicators import minimize
    >>> minimize("zdt1", NSGA2(pop_size=40), max_evals=8000, seed=1).F.shape
    (40, 2)
    """

    name = "nsga2"

    def _search(self, setting: Setting) -> Search:
        return _Crowding(setting, self.as_printed)

    def _default_crossover(self, n_obj: int) -> tuple[float, float]:
        return 0.9, 20


class _Crowding(GenerationalSearch):
    tournament = True

    def __init__(self, setting: Setting, as_printed: bool) -> None:
        super().__init__(setting)
        self.as_printed = as_printed
        self.memory["crowding"] = np.zeros(self.size)

    def ask(self, count: int) -> Floats:
        X, F, violation = self._parents
        if self.as_printed or len(X) != self.size or violation.any():
            return super().ask(count)
        return crowded_offspring(self.variation, X, F, self.memory["crowding"], count)

    def select(self, F: Floats) -> Indices:
        ranks = pareto_rank(F, 1)
        crowding = crowding_distances(F, ranks, not self.as_printed)
        survivors = np.lexsort((-crowding, ranks))[: self.size]
        self.memory["crowding"] = crowding[survivors]
        return survivors
