from pyindicators._core.estimator import Estimator
from pyindicators._core.population import Population

class Schedule(Estimator):
    def __init__(
        self, population: Population, early: Estimator, late: Estimator, turn: int
    ) -> None: ...
