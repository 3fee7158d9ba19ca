"""DEAP: a selection operator."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pyindicators.algorithms.estimators import Choice
from pyindicators.compat._survival import checked_options, survivors

__all__ = ["select"]


def select(
    individuals: Sequence[Any], k: int, estimator: Choice = "hv", **options: Any
) -> list[Any]:
    """The k individuals that survive, for `toolbox.register("select", select, estimator="r2")`.

    `options` are the estimator's; a `reference` is in the units of the fitness values.
    """
    if not all(individual.fitness.valid for individual in individuals):
        raise ValueError("every individual must be evaluated before selection")
    if options.get("reference") is not None and individuals:
        options["reference"] = -np.multiply(options["reference"], individuals[0].fitness.weights)
    F = np.negative([individual.fitness.wvalues for individual in individuals])
    return [individuals[i] for i in survivors(F, k, *checked_options(estimator, options))]
