"""A function of (problem, max_evals, seed) as an algorithm: it is run, and its result checked."""

import random
from collections.abc import Callable
from typing import Any

import numpy as np

from pyindicators._core.support import as_floats
from pyindicators._types import Floats
from pyindicators.dominance import is_nondominated
from pyindicators.problems.base import Problem
from pyindicators.study.meter import Meter
from pyindicators.study.tracking import Outcome, Tracker


def run_function(
    search: Callable[..., Any],
    problem: Problem,
    budget: int,
    seed: int,
    tracker: Tracker,
    every: int,
) -> Outcome:
    """The global random generators are seeded too, for a function that uses them."""
    meter = Meter(problem, budget)
    random.seed(seed)
    np.random.seed(seed % 2**32)
    try:
        returned = search(meter.attached(problem), budget, seed)
    except BaseException:
        if not meter.excess:
            raise
    if meter.excess:
        raise ValueError(meter.excess)
    X, F, feasible = meter.record()
    tracker.replay(F, feasible, every)
    rows = _as_rows(returned, problem.n_obj)
    # Of evaluations with equal objectives, a feasible one is taken.
    places = {(F[i] + 0.0).tobytes(): i for i in np.argsort(feasible, kind="stable").tolist()}
    origins = np.array([places.get((row + 0.0).tobytes(), -1) for row in rows], dtype=int)
    if len(rows) and (origins < 0).all():
        _explain_strangers(rows, X, F, problem)
    kept = np.flatnonzero(np.append(feasible, True)[origins] & np.isfinite(rows).all(axis=1))
    kept = kept[is_nondominated(rows[kept], maximize=problem.maximize, keep_duplicates=False)]
    solutions = np.vstack([X, np.full(problem.n_var, np.nan)])[origins[kept]]
    return Outcome(solutions, rows[kept], meter.n_evals, int((origins[kept] < 0).sum()))


def _as_rows(returned: Any, n_obj: int) -> Floats:
    wanted = f"the function must return rows of {n_obj} objectives"
    if returned is None:
        raise ValueError(f"{wanted}, but it returned nothing")
    given = getattr(returned, "F", returned)  # pymoo's is None if nothing is feasible
    try:
        rows = as_floats([] if given is None else given, "its result")
    except ValueError as error:
        raise ValueError(f"{wanted}: {error}") from None
    if rows.size and (rows.ndim not in (1, 2) or rows.shape[-1] != n_obj):
        raise ValueError(f"{wanted}, not an array of shape {rows.shape}")
    return rows.reshape(-1, n_obj)


def _explain_strangers(rows: Floats, X: Floats, F: Floats, problem: Problem) -> None:
    """Rows that no evaluation gave are scored and reported, unless they are a plain mistake."""

    def are_among(points: Floats) -> bool:
        return {*map(tuple, rows.tolist())} <= {*map(tuple, points.tolist())}

    if are_among(X):
        raise ValueError("the function returned variables; it must return their objectives")
    if are_among(np.where(problem.maximize, -F, F)) or are_among(-F):
        raise ValueError("the function returned negated objectives; return them as evaluated")
    if np.isnan(rows).any():
        raise ValueError("the function returned NaN among its objectives")
