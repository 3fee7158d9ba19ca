from pyindicators._core.evaluator import Evaluator

class Lame(Evaluator):
    def __init__(
        self, n_var: int, n_obj: int, gamma: float, mirrored: bool, multimodal: bool
    ) -> None: ...
