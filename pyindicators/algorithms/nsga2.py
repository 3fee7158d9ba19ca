"""NSGA-II (Deb, Pratap, Agarwal and Meyarivan, 2002)."""

import numpy as np

from pyindicators._core.dominance import pareto_rank
from pyindicators._core.selection import crowding_distances
from pyindicators._types import Floats, Indices
from pyindicators.algorithms.base import Algorithm
from pyindicators.search.base import Search, Setting
from pyindicators.search.generational import GenerationalSearch


class NSGA2(Algorithm):
    """Better fronts survive and win tournaments, and within a front the less crowded points do.

    Copies of a point come last in their front. That departs from the paper (docs/reproduction.md),
    and `as_printed=True` treats them as any other point.

    >>> from pyindicators import minimize
    >>> minimize("zdt1", NSGA2(pop_size=40), max_evals=8000, seed=1).F.shape
    (40, 2)
    """

    name = "nsga2"

    def _search(self, setting: Setting) -> Search:
        return _Crowding(setting, not self.as_printed)

    def _default_crossover(self, n_obj: int) -> tuple[float, float]:
        return 0.9, 20


class _Crowding(GenerationalSearch):
    tournament = True

    def __init__(self, setting: Setting, copies_last: bool) -> None:
        super().__init__(setting)
        self.copies_last = copies_last

    def select(self, F: Floats) -> Indices:
        ranks = pareto_rank(F, 1)
        return np.lexsort((-crowding_distances(F, ranks, self.copies_last), ranks))[: self.size]
