"""Pictures of fronts, runs and studies. Each function takes matplotlib axes, and returns them."""

from pyindicators.plot.fronts import front, panels, parallel
from pyindicators.plot.progress import convergence, estimator_use
from pyindicators.plot.summaries import boxes, correlations, ranks
from pyindicators.plot.surfaces import attainment, attainment_difference

__all__ = [
    "attainment",
    "attainment_difference",
    "boxes",
    "convergence",
    "correlations",
    "estimator_use",
    "front",
    "panels",
    "parallel",
    "ranks",
]
