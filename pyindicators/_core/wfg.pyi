from pyindicators._core.evaluator import Evaluator

class WFG(Evaluator):
    def __init__(self, number: int, n_var: int, n_obj: int, k: int) -> None: ...
