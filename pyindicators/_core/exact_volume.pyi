from pyindicators._core.estimator import Estimator
from pyindicators._core.population import Population

class ExactVolume(Estimator):
    def __init__(self, population: Population, offset: float) -> None: ...
