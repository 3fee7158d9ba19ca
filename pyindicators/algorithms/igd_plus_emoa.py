"""IGD+-EMOA (Manoatl López and Coello Coello, CEC 2016)."""

import numpy as np

from pyindicators._core.assignment import assign_rows
from pyindicators._core.dominance import is_nondominated
from pyindicators._core.indicators import DOMINANCE_DISTANCE, Cost
from pyindicators._types import Floats, Indices
from pyindicators.algorithms.base import Algorithm
from pyindicators.algorithms.estimators import shared_weights
from pyindicators.search.base import Search, Setting
from pyindicators.search.generational import GenerationalSearch, normalized
from pyindicators.weights import _on_supersphere

_GAMMA_LIMITS = (0.1, 10)
# A point that gains less than this for each unit that it loses is dominance-resistant.
_LEAST_TRADE_OFF = 1e-3
# A front with less than this share of an objective's range needs its outliers to spread again.
_COLLAPSED = 1e-8


class IGDPlusEMOA(Algorithm):
    """Survivors are those assigned, at least total d+, to references on fitted superspheres."""

    name = "igd+-emoa"

    def _default_crossover(self, n_obj: int) -> tuple[float, float]:
        return 0.9, 20

    def _search(self, setting: Setting) -> Search:
        return _Assignment(setting)


class _Assignment(GenerationalSearch):
    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        weights = shared_weights(setting.n_obj, self.size)
        self.rays = weights / np.linalg.norm(weights, axis=1, keepdims=True)
        self.limits = [
            np.linalg.norm(_on_supersphere(weights, gamma), axis=1) for gamma in _GAMMA_LIMITS
        ]

    def select(self, F: Floats) -> Indices:
        rough = normalized(F, self.memory["ideal"], F.max(axis=0))
        tilted = rough + _LEAST_TRADE_OFF * rough.sum(axis=1, keepdims=True)
        front, scale = is_nondominated(tilted, True, 1), F.max(axis=0)
        if rough[front].max(axis=0).min() > _COLLAPSED:
            scale = F[front].max(axis=0)
        else:
            front = is_nondominated(F, True, 1)
        points = normalized(F, self.memory["ideal"], scale)
        # d+(a, z) = d+(-z, -a), which makes the references the rows.
        return assign_rows(DOMINANCE_DISTANCE.matrix(-self.references(points[front]), -points))

    def references(self, front: Floats) -> Floats:
        """Where each ray meets the supersphere through the foot of its nearest point.

        That is the foot itself unless the exponent leaves its limits, so no root has to be found.
        """
        along = Cost("dot").matrix(self.rays, front)
        nearest = (np.square(front).sum(axis=1) - np.square(along)).argmin(axis=1)
        reach = np.clip(along[np.arange(self.size), nearest], self.limits[0], self.limits[1])
        return np.asarray(self.rays * reach[:, None])
