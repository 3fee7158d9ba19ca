"""MOMBI-III (Hernández Gómez and Coello Coello, GECCO 2017)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pyindicators._core.indicators import Cost
from pyindicators._core.selection import r2_ranks
from pyindicators._core.subset import shrink_by_energy
from pyindicators._types import Floats, Indices
from pyindicators.algorithms.base import Algorithm
from pyindicators.algorithms.estimators import shared_weights
from pyindicators.scalarizing import Utility, _as_utility
from pyindicators.search.base import Search, Setting
from pyindicators.search.generational import GenerationalSearch, normalized

HEURISTICS = ("ws", "ewc", "wpo", "wn", "che", "asf", "aasf")
Scalarizer = tuple[Cost, Floats]


@dataclass(frozen=True, kw_only=True, eq=False)
class MOMBI3(Algorithm):
    """Points are ranked by every scalarizing function of the `pool`; Riesz energy breaks ties."""

    name = "mombi3"

    pool: Sequence[str | Utility] = HEURISTICS

    def __post_init__(self) -> None:
        super().__post_init__()
        pool: Any = self.pool if isinstance(self.pool, list | tuple) else [self.pool]
        if not pool:
            raise ValueError("pool is empty; at least one scalarizing function is needed")
        self._set(pool=tuple(_as_utility(function) for function in pool))

    def _default_size(self, n_obj: int) -> int:
        return (100, 136, 166, 180, 200, 210, 230, 250, 266)[min(n_obj, 10) - 2]

    def _default_crossover(self, n_obj: int) -> tuple[float, float]:
        return (0.9, 20) if n_obj == 2 else (1.0, 30)

    def _search(self, setting: Setting) -> Search:
        return _HyperHeuristic(self, setting)


def scalarizer(utility: str | Utility, weights: Floats) -> Scalarizer:
    function = _as_utility(utility)
    positive = np.where(weights == 0, function.zero_weight, weights)
    return function._cost(), function._references(positive, weights.shape[1])


def leading_ranks(points: Floats, functions: list[Scalarizer], size: int) -> Indices:
    """R2 ranks that are right for the best `size` points. Ties go to the earlier point."""
    depth = 2
    ranks = r2_ranks(points, functions, depth)
    while (found := np.count_nonzero(ranks < depth)) < size and depth < len(points):
        depth = min(max(2 * depth, depth * size // max(int(found), 1) + 1), len(points))
        ranks = r2_ranks(points, functions, depth)
    return ranks


class _HyperHeuristic(GenerationalSearch):
    def __init__(self, algorithm: MOMBI3, setting: Setting) -> None:
        super().__init__(setting)
        weights = shared_weights(setting.n_obj, self.size)
        self.functions = [scalarizer(function, weights) for function in algorithm.pool]
        self.axes = [scalarizer(function, np.eye(setting.n_obj)) for function in ("wpo", "aasf")]

    def select(self, F: Floats) -> Indices:
        points = normalized(F, self.memory["ideal"], self.nadir(F))
        # In this order, a point comes before any that it dominates.
        order = np.argsort(points.sum(axis=1), kind="stable")
        ranks = leading_ranks(points[order], self.functions, self.size)
        last = np.partition(ranks, self.size - 1)[self.size - 1]
        safe = order[ranks < last]
        layers = np.concatenate([safe, order[ranks == last]])
        return layers[shrink_by_energy(points[layers], self.size, F.shape[1] - 1, 1, len(safe))]

    def nadir(self, F: Floats) -> Floats:
        """The worst values of the axes' best points, if those differ and enclose a population."""
        worst = F.max(axis=0)
        points = normalized(F, self.memory["ideal"], worst)
        best = [cost.matrix(points, axes).argmin(axis=0).tolist() for cost, axes in self.axes]
        nadir = F[best[0] + best[1]].max(axis=0)
        distinct = all(len(set(rows)) == len(rows) for rows in best)
        sound = distinct and np.count_nonzero((nadir >= F).all(axis=1)) >= self.size
        return np.asarray(nadir if sound else worst)
