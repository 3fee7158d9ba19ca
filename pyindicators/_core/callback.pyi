from collections.abc import Callable

from pyindicators._core.estimator import Estimator
from pyindicators._core.population import Population
from pyindicators._types import Floats

class Callback(Estimator):
    def __init__(
        self,
        population: Population,
        contributions: Callable[[Floats, Floats], Floats],
        value: Callable[[Floats, Floats], float],
    ) -> None: ...
