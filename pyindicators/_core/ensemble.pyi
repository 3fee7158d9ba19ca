from collections.abc import Sequence

from pyindicators._core.estimator import Estimator
from pyindicators._core.population import Population
from pyindicators._types import Floats

class Ensemble(Estimator):
    weights: Floats
    quality: Floats
    failures: Floats
    def __init__(
        self, population: Population, voters: Sequence[Estimator], window: int
    ) -> None: ...
