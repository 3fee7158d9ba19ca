from pyindicators._core.estimator import Estimator
from pyindicators._core.population import Population

class TieBreak(Estimator):
    def __init__(self, population: Population, first: Estimator, second: Estimator) -> None: ...
