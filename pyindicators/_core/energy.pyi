from pyindicators._core.estimator import Estimator
from pyindicators._core.population import Population

class Energy(Estimator):
    def __init__(self, population: Population, s: float) -> None: ...
