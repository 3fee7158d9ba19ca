from collections.abc import Sequence

from pyindicators._core.cost import Cost
from pyindicators._types import Floats, Indices

def r2_ranks(points: Floats, functions: Sequence[tuple[Cost, Floats]], depth: int) -> Indices: ...
