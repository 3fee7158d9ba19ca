"""pymoo's algorithms as rivals in a study, under names such as "pymoo:nsga3"."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pyindicators._core.support import as_count, as_real
from pyindicators._extras import require
from pyindicators._names import check_options, look_up
from pyindicators._types import Floats
from pyindicators.algorithms.base import Algorithm
from pyindicators.dominance import is_nondominated
from pyindicators.problems.base import Problem
from pyindicators.weights import uniform_weights

# Module, class, and whether it takes weight vectors in place of a population size.
_RIVALS = {
    "pymoo:nsga2": ("nsga2", "NSGA2", False),
    "pymoo:nsga3": ("nsga3", "NSGA3", True),
    "pymoo:sms-emoa": ("sms", "SMSEMOA", False),
    "pymoo:moead": ("moead", "MOEAD", True),
    "pymoo:spea2": ("spea2", "SPEA2", False),
    "pymoo:rvea": ("rvea", "RVEA", True),
}
_OPERATORS = {
    "sbx_prob": ("crossover", "prob"),
    "sbx_eta": ("crossover", "eta"),
    "pm_prob": ("mutation", "prob_var"),
    "pm_eta": ("mutation", "eta"),
}
_PASSED_ON = ("n_offsprings", "n_neighbors")


def make_rival(problem: Problem, name: str, pop_size: int | None = None, **options: Any) -> Any:
    """What is not given keeps pymoo's default, but for the population size, which is ours."""
    from copy import deepcopy

    module, kind, weighted = look_up("algorithm", name, _RIVALS)
    check_options(name, options, [*_OPERATORS, *_PASSED_ON])
    size = as_count(pop_size or Algorithm()._default_size(problem.n_obj), "pop_size", 2)
    sizing: dict[str, Any] = (
        {"ref_dirs": uniform_weights(problem.n_obj, size)} if weighted else {"pop_size": size}
    )
    sizing |= {key: as_count(options[key], key) for key in _PASSED_ON if key in options}
    # pymoo shares its default operators between instances.
    rival = deepcopy(getattr(require(f"pymoo.algorithms.moo.{module}"), kind)(**sizing))
    for option, (operator, attribute) in _OPERATORS.items():
        if option in options:
            setattr(getattr(rival.mating, operator), attribute, as_real(options[option], option))
    return rival


def run_rival(
    problem: Problem,
    options: dict[str, Any],
    budget: int,
    seed: int,
    watch: Callable[[int, Floats], None] | None,
) -> tuple[Floats, Floats, int]:
    """It runs the whole generations that fit in the budget."""
    from pyindicators.problems.pymoo_bridge import to_pymoo

    rival = make_rival(problem, **options)
    if budget < rival.pop_size:
        raise ValueError(
            f"{options['name']} needs max_evals of at least pop_size ({rival.pop_size})"
        )
    generations = 1 + (budget - rival.pop_size) // rival.n_offsprings
    rival.setup(to_pymoo(problem), termination=("n_gen", generations), seed=seed)

    def front() -> tuple[Floats, Floats]:
        X, F, violation = rival.pop.get("X", "F", "CV")
        rows = np.flatnonzero(violation[:, 0] <= 0)
        rows = rows[is_nondominated(F[rows])]
        return X[rows], np.where(problem.maximize, -F[rows], F[rows])

    watched = 0
    while rival.has_next() and rival.evaluator.n_eval < budget:
        rival.next()
        if watch is not None and rival.evaluator.n_eval >= watched + rival.pop_size:
            watched = rival.evaluator.n_eval
            watch(watched, front()[1])
    return *front(), int(rival.evaluator.n_eval)
