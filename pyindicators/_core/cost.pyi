from pyindicators._types import Floats

class Cost:
    def __init__(
        self,
        kind: str,
        parameter: float = ...,
        warp: str = ...,
        exponent: float = ...,
        root: float = ...,
    ) -> None: ...
    def matrix(self, points: Floats, references: Floats) -> Floats: ...

EUCLIDEAN: Cost
DOMINANCE_DISTANCE: Cost
ADDITIVE: Cost
MULTIPLICATIVE: Cost
