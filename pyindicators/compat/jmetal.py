"""jMetalPy's quality indicators. They take arrays, as its own do, or lists of its solutions."""

from typing import Any, ClassVar

import numpy as np
from jmetal.core.quality_indicator import QualityIndicator

from pyindicators._core.support import as_points
from pyindicators._types import Floats
from pyindicators.indicators.distance import delta_p, gd, igd, igd_plus
from pyindicators.indicators.epsilon import epsilon_additive
from pyindicators.indicators.hypervolume import hypervolume

__all__ = [
    "AdditiveEpsilonIndicator",
    "AverageHausdorffDistance",
    "EpsilonIndicator",
    "GenerationalDistance",
    "HyperVolume",
    "InvertedGenerationalDistance",
    "InvertedGenerationalDistancePlus",
]


def _points(solutions: Any) -> Any:
    if isinstance(solutions, list | tuple):
        return [getattr(solution, "objectives", solution) for solution in solutions]
    return solutions


class _Named(QualityIndicator):
    _names: ClassVar[tuple[str, str]]

    def get_short_name(self) -> str:
        return self._names[0]

    def get_name(self) -> str:
        return self._names[1]


class _AgainstFront(_Named):
    def __init__(self, reference_front: Any) -> None:
        super().__init__(is_minimization=True)
        self.reference_front: Floats = as_points(_points(reference_front), "reference_front").copy()


class GenerationalDistance(_AgainstFront):
    _names = "GD", "Generational Distance"

    def compute(self, solutions: Any) -> float:
        return gd(_points(solutions), self.reference_front)


class InvertedGenerationalDistance(_AgainstFront):
    _names = "IGD", "Inverted Generational Distance"

    def __init__(self, reference_front: Any, pow: float = 2.0) -> None:
        super().__init__(reference_front)
        self.pow = pow

    def compute(self, solutions: Any) -> float:
        return igd(_points(solutions), self.reference_front, self.pow, power_mean=False)


class InvertedGenerationalDistancePlus(_AgainstFront):
    _names = "IGD+", "Inverted Generational Distance Plus"

    def compute(self, solutions: Any) -> float:
        return igd_plus(_points(solutions), self.reference_front)


class AverageHausdorffDistance(_AgainstFront):
    _names = "AHD", "Average Hausdorff Distance"

    def compute(self, solutions: Any) -> float:
        return delta_p(_points(solutions), self.reference_front)


class AdditiveEpsilonIndicator(_AgainstFront):
    _names = "EP", "Additive Epsilon"

    def compute(self, solutions: Any) -> float:
        return epsilon_additive(_points(solutions), self.reference_front)


EpsilonIndicator = AdditiveEpsilonIndicator


class HyperVolume(_Named):
    """Up to `reference_point`, or the worst values of `reference_front`, plus the offset."""

    _names = "HV", "Hypervolume"

    def __init__(
        self,
        reference_point: Any = None,
        reference_front: Any = None,
        reference_point_offset: float = 0.0,
    ) -> None:
        super().__init__(is_minimization=False)
        if reference_point is None:
            if reference_front is None:
                raise ValueError("either reference_point or reference_front is needed")
            reference_point = as_points(_points(reference_front), "reference_front").max(axis=0)
        self.reference_point, self.reference_point_offset = (
            list(reference_point),
            reference_point_offset,
        )

    def compute(self, solutions: Any) -> float:
        return hypervolume(
            _points(solutions), np.add(self.reference_point, self.reference_point_offset)
        )
