from pyindicators._types import Floats

class Evaluator:
    n_var: int
    n_obj: int
    negated: bool
    def __init__(self, n_var: int, n_obj: int) -> None: ...
    def batch(self, variables: Floats) -> Floats: ...
