from pyindicators._core.cost import Cost
from pyindicators._types import Flags, Floats

def shrink(cost: Cost, points: Floats, references: Floats, p: float, size: int) -> Flags: ...
