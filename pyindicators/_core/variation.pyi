from typing import Any

from pyindicators._types import Floats, Indices

class Variation:
    n_var: int
    def __init__(
        self,
        lower: Floats,
        upper: Floats,
        seed: int,
        sbx_prob: float,
        sbx_eta: float,
        pm_prob: float,
        pm_eta: float,
        clipped: bool = ...,
        suitors: int = ...,
    ) -> None: ...
    def offspring(self, parents: Floats, count: int, tournament: bool = ...) -> Floats: ...
    def random(self) -> float: ...
    def permutation(self, n: int) -> Indices: ...
    def state(self) -> dict[str, Any]: ...
    def restore(self, state: dict[str, Any]) -> None: ...
