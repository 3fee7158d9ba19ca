from pyindicators._core.evaluator import Evaluator

class ZDT(Evaluator):
    def __init__(self, number: int, n_var: int) -> None: ...
