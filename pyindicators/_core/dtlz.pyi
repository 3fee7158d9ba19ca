from pyindicators._core.evaluator import Evaluator

class DTLZ(Evaluator):
    def __init__(self, number: int, n_var: int, n_obj: int) -> None: ...
