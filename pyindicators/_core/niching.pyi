from pyindicators._core.variation import Variation
from pyindicators._types import Flags, Floats

def fill_niches(
    points: Floats, rays: Floats, kept: int, size: int, variation: Variation
) -> Flags: ...
