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

    def select(self, F: Floats) -> Indices:
        front = ranking.is_nondominated(F, True, 1)
        high = F.max(axis=0) if "F" not in self.a.mode else F[front].max(axis=0)
        if "P" in self.a.mode: high = F[:self.size].max(axis=0)
        points = normalized(F, self.memory["ideal"], high)
        references = self.references(points[front]) * self.a.pull
        return assign_rows(np.ascontiguousarray(DOMINANCE_DISTANCE.matrix(np.minimum(points,1e100), references).T))

    def references(self, front: Floats) -> Floats:
        along = Cost("dot").matrix(front, self.rays)
        nearest = (np.square(front).sum(axis=1)[:, None] - np.square(along)).argmin(axis=0)
        feet = self.rays * along[nearest, np.arange(len(nearest))][:, None]
        if "ray" in self.a.mode:
            return feet
        gammas = fitted_gammas(feet)
        return on_supersphere(self.rays, float(np.median(gammas) if "median" in self.a.mode else np.quantile(gammas,.1)))


def fitted_gammas(points: Floats) -> Floats:
    logs = np.log(np.clip(points, 1e-300, 1 - 1e-9))
    gammas = np.full(len(points), 0.1)
    for _ in range(8):
        powers = np.exp(gammas[:, None] * logs)
        total = powers.sum(axis=1)
        gammas = np.clip(gammas - total * np.log(total) / (powers * logs).sum(axis=1), 0.1, 2.0*5)
    return gammas
