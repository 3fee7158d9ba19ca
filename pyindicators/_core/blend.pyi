from collections.abc import Sequence

from pyindicators._core.estimator import Estimator
from pyindicators._core.population import Population

class Blend(Estimator):
    idle_removals: int
    blended_removals: int
    def __init__(
        self,
        population: Population,
        first: Estimator,
        second: Estimator,
        weights: Sequence[float],
        *,
        tchebycheff: bool,
        alpha: float,
        rescale: bool,
        idle_first: bool,
        entrants: int = ...,
    ) -> None: ...
