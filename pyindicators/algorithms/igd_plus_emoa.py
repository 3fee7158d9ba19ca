"""IGD+-EMOA (Manoatl López and Coello Coello, CEC 2016)."""

import os
import numpy as np

from pyindicators._core import ranking
from pyindicators._core.assignment import assign_rows
from pyindicators._core.cost import DOMINANCE_DISTANCE, Cost
from pyindicators._types import Floats, Indices
from pyindicators.algorithms.base import Algorithm
from pyindicators.algorithms.estimators import shared_weights
from pyindicators.problems.sampling import on_supersphere
from pyindicators.search.base import Search, Setting
from pyindicators.search.generational import GenerationalSearch, normalized

from dataclasses import dataclass

@dataclass(frozen=True, kw_only=True, eq=False)
class IGDPlusEMOA(Algorithm):
    """Survivors are the points assigned, at least total d+, to references on a fitted supersphere."""

    name = "igd+-emoa"
    mode: str = "median"
    pull: float = 1.0

    def _default_crossover(self, n_obj: int) -> tuple[float, float]:
        return 0.9, 20

    def _search(self, setting: Setting) -> Search:
        s = _Assignment(setting)
        s.a = self
        return s


class _Assignment(GenerationalSearch):
    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        weights = shared_weights(setting.n_obj, self.size)
        self.rays = weights / np.linalg.norm(weights, axis=1, keepdims=True)
        self.inner, self.outer = (np.linalg.norm(on_supersphere(self.rays, g), axis=1) for g in (0.1, 10))

    def select(self, F: Floats) -> Indices:
        ideal = self.memory["ideal"]
        points = normalized(F, ideal, F[: self.size].max(axis=0) if "P" in self.a.mode else F.max(axis=0))
        front = ranking.is_nondominated(points + self.a.pull * points.sum(axis=1, keepdims=True), True, 1)
        if "F" in self.a.mode:
            points = normalized(F, ideal, F[front].max(axis=0))
        front = points[front]
        along = Cost("dot").matrix(front, self.rays)
        nearest = (np.square(front).sum(axis=1)[:, None] - np.square(along)).argmin(axis=0)
        reach = along[nearest, np.arange(len(nearest))]
        if "C" in self.a.mode:
            reach = np.clip(reach, self.inner, self.outer)
        references = self.rays * reach[:, None]
        return assign_rows(np.ascontiguousarray(DOMINANCE_DISTANCE.matrix(np.minimum(points,1e100), references).T))
