from pyindicators._types import Floats

def estimate_by_parts(
    points: Floats, ref: Floats, samples: float, seed: int, workers: int
) -> tuple[float, float]: ...
def estimate_by_remainder(
    points: Floats, ref: Floats, samples: float, seed: int, workers: int
) -> tuple[float, float]: ...
def estimate_contributions(
    points: Floats, ref: Floats, samples: float, seed: int, workers: int
) -> tuple[Floats, Floats]: ...
