from pyindicators._core.estimator import Estimator
from pyindicators._core.population import Population

class Stagnation(Estimator):
    convergence_removals: int
    diversity_removals: int
    def __init__(
        self,
        population: Population,
        convergence: Estimator,
        diversity: Estimator,
        window: int,
        max_variation: float,
        max_slope: float,
    ) -> None: ...
