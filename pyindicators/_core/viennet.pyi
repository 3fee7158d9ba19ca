from pyindicators._core.evaluator import Evaluator

class Viennet(Evaluator):
    def __init__(self, number: int) -> None: ...
