"""The unary R2 indicator (Brockhoff, Wagner and Trautmann, 2012)."""

from pyindicators._core.indicators import INVERTED, best_cost_contributions, best_cost_value
from pyindicators._core.support import as_workers
from pyindicators._types import ArrayLike, Floats, Maximize
from pyindicators.scalarizing import Utility, as_utility


def r2(
    points: ArrayLike,
    weights: ArrayLike,
    ideal: ArrayLike | None = None,
    utility: str | Utility = "asf",
    *,
    maximize: Maximize = False,
    workers: int = 1,
) -> float:
    """The mean over the weight vectors of the least utility of any point. Lower is better.

    Points are measured from `ideal`, which defaults to the origin.

    >>> r2([[1, 3], [3, 1]], [[0.25, 0.75], [0.5, 0.5]])
    5.0
    """
    function = as_utility(utility)
    translated = function.translated(points, ideal, maximize)
    references = function.references(weights, translated.shape[1])
    value = best_cost_value(
        function.cost(), translated, references, INVERTED, 1, True, as_workers(workers)
    )
    function.check_range(value)
    return value


def r2_contributions(
    points: ArrayLike,
    weights: ArrayLike,
    ideal: ArrayLike | None = None,
    utility: str | Utility = "asf",
    *,
    maximize: Maximize = False,
    workers: int = 1,
) -> Floats:
    """How much `r2` grows when each point is left out.

    >>> r2_contributions([[1, 3], [3, 1]], [[0.25, 0.75], [0.5, 0.5]]).tolist()
    [4.0, 0.0]
    """
    function = as_utility(utility)
    translated = function.translated(points, ideal, maximize)
    references = function.references(weights, translated.shape[1])
    changes = best_cost_contributions(
        function.cost(), translated, references, INVERTED, 1, True, as_workers(workers)
    )
    if len(changes) > 1:
        function.check_range(changes)
    return changes
