from pyindicators._core.estimator import Estimator
from pyindicators._core.population import Population
from pyindicators._types import Floats

class SampledVolume(Estimator):
    def __init__(self, population: Population, offset: float, directions: Floats) -> None: ...
