from pyindicators._core.cost import Cost
from pyindicators._core.estimator import Estimator
from pyindicators._core.population import Population
from pyindicators._types import Floats

class TableEstimator(Estimator):
    def __init__(
        self,
        population: Population,
        cost: Cost,
        sides: int,
        p: float,
        fixed: Floats | None = ...,
        fixed_are_points: bool = ...,
    ) -> None: ...
