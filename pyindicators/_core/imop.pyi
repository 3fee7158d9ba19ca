from pyindicators._core.evaluator import Evaluator

class IMOP(Evaluator):
    def __init__(
        self, number: int, n_var: int, k: int, a1: float, a2: float, a3: float
    ) -> None: ...
