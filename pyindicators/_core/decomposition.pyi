from pyindicators._core.evaluator import Evaluator
from pyindicators._core.variation import Variation
from pyindicators._types import Floats, Indices

class Decomposition:
    X: Floats
    F: Floats
    violations: Floats
    ideal: Floats
    n_evals: int
    def __init__(
        self,
        variation: Variation,
        weights: Floats,
        neighbours: Indices,
        theta: float,
        normalize: bool,
    ) -> None: ...
    def propose(self, problems: list[int]) -> Floats: ...
    def accept(
        self, problems: list[int], variables: Floats, objectives: Floats, violations: Floats
    ) -> None: ...
    def evolve(self, evaluator: Evaluator, steps: int) -> None: ...
