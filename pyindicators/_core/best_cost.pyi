from pyindicators._core.cost import Cost
from pyindicators._types import Floats

INVERTED: int
FORWARD: int
BOTH: int

def value(
    cost: Cost,
    points: Floats,
    references: Floats,
    sides: int,
    p: float,
    power_mean: bool,
    workers: int,
) -> float: ...
def contributions(
    cost: Cost,
    points: Floats,
    references: Floats,
    sides: int,
    p: float,
    power_mean: bool,
    workers: int,
) -> Floats: ...
