from pyindicators._core.estimator import Estimator
from pyindicators._core.population import Population
from pyindicators._core.table_estimator import TableEstimator
from pyindicators._types import Floats

class Monitor(Estimator):
    current: Estimator
    samples: Floats
    def __init__(self, population: Population, r2: TableEstimator, window: int) -> None: ...
