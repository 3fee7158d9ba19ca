"""Survivor selection for other frameworks' loops."""

from typing import Any

import numpy as np

from pyindicators._core.engine import SteadyState, Variation
from pyindicators._core.population import Population
from pyindicators._core.support import as_count, as_points
from pyindicators._names import check_options
from pyindicators._types import ArrayLike, Indices
from pyindicators.algorithms.estimators import Choice, as_choice, bind
from pyindicators.algorithms.indicator_based import _ESTIMATOR_OPTIONS
from pyindicators.dominance import pareto_rank


def checked_options(estimator: Choice, options: dict[str, Any]) -> tuple[Choice, dict[str, Any]]:
    check_options("estimator", options, _ESTIMATOR_OPTIONS)
    return as_choice(estimator), {
        name: _ESTIMATOR_OPTIONS[name](value) for name, value in options.items()
    }


def survivors(points: ArrayLike, size: int, estimator: Choice, options: dict[str, Any]) -> Indices:
    """Whole fronts that fit, and the next one thinned by the estimator, one point at a time."""
    F, size = (
        as_points(points, "objectives", finite=True, allow_empty=True),
        as_count(size, "the number to select", 0),
    )
    if size == 0 or size >= len(F):
        return np.arange(min(size, len(F)))
    n_obj, ranks = as_count(F.shape[1], "the number of objectives", 2), pareto_rank(F)
    rows = np.flatnonzero(ranks <= np.partition(ranks, size - 1)[size - 1])
    # A member's one variable is its row, and nothing is ever bred from it.
    population = Population(len(rows), 1, n_obj, "population")
    density = bind(estimator, population, np.zeros(n_obj, dtype=bool), n_weights=size, **options)
    engine = SteadyState(population, Variation(np.zeros(1), np.ones(1), 0, 0, 0, 0, 0), density)
    engine.accept(rows[:, None].astype(float), F[rows], np.zeros(len(rows)))
    engine.discard(len(rows) - size)
    return population.members()[0][:, 0].astype(np.intp)
