"""One run and its scores. A task and its outcome are plain data, so any worker can take one."""

import json
from functools import lru_cache
from time import perf_counter

import numpy as np

import pyindicators
from pyindicators._types import Floats
from pyindicators.algorithms.registry import get_algorithm
from pyindicators.indicators.named import INDICATORS, Indicator, parameters_of
from pyindicators.problems.base import Problem
from pyindicators.problems.benchmark import Benchmark
from pyindicators.problems.registry import find_problem
from pyindicators.problems.scoring import indicator_for
from pyindicators.run.run import Run
from pyindicators.study.entries import Table

_RIVAL = "pymoo:"


def check(settings: Table, problem: Problem) -> None:
    """Start the run without evaluating anything, which tries every option."""
    options = settings["algorithm"]
    if options["name"].startswith(_RIVAL):
        from pyindicators.study.rivals import make_rival

        make_rival(problem, **options)
    else:
        get_algorithm(**options).start(problem, 0, max_evals=settings["max_evals"])


def check_indicator(score: Table, source: Table, problem: Problem) -> None:
    """Try it on two points, with stand-ins for what is slow to make."""
    points = 1 + np.eye(2, problem.n_obj)
    options = dict(score)
    if isinstance(problem, Benchmark):
        stand_ins = {"reference": points, "ideal": 0}
        options = {
            key: stand_ins[key] for key in parameters_of(score["name"]) if key in stand_ins
        } | options
    try:
        indicator_for(problem=problem, **options)(points)
    except ValueError as error:
        raise ValueError(f"{score['name']} on {source['name']}: {error}") from None


def execute(task: Table) -> Table:
    """Run, unless the task brings its front, and score. A failure is an outcome like any other."""
    outcome: Table = {"scores": {}}
    try:
        if task["library"] != pyindicators.__version__:
            raise ValueError(
                f"a worker has pyindicators {pyindicators.__version__}, not {task['library']}"
            )
        source = json.dumps(task["settings"]["problem"])
        front = task.get("F")
        if front is None:
            outcome["run"] = _run(task["settings"], source, task["seed"])
            front = outcome["run"]["F"]
        for key, score in task["scores"].items():
            outcome["scores"][key] = _score(_indicator(source, json.dumps(score)), front)
    except Exception as error:  # the user's code may raise anything
        outcome["error"] = f"{type(error).__name__}: {error}"
    return outcome


def _run(settings: Table, source: str, seed: int) -> Table:
    problem, options = _problem(source), settings["algorithm"]
    tracked = _indicator(source, json.dumps(settings["track"])) if "track" in settings else None
    curve: list[tuple[int, float]] = []

    def watch(n_evals: int, F: Floats) -> None:
        assert tracked is not None
        curve.append((n_evals, _score(tracked, F)))

    def watch_run(run: Run) -> None:
        watch(run.n_evals, run.front())

    began = perf_counter()
    if options["name"].startswith(_RIVAL):
        from pyindicators.study.rivals import run_rival

        X, F, n_evals = run_rival(
            problem, options, settings["max_evals"], seed, watch if tracked else None
        )
    else:
        run = get_algorithm(**options).start(problem, seed, max_evals=settings["max_evals"])
        result = run.optimize(callback=watch_run if tracked else None)
        X, F, n_evals = result.X, result.F, result.n_evals
    seconds = perf_counter() - began
    if tracked and (not curve or curve[-1][0] < n_evals):
        watch(n_evals, F)
    return {
        "X": X,
        "F": F,
        "n_evals": n_evals,
        "seconds": seconds,
        "curve": np.reshape(curve, (-1, 2)),
    }


def _score(indicator: Indicator, front: Floats) -> float:
    """A run that found nothing feasible gets the worst value."""
    if len(front):
        return indicator(front)
    return 0.0 if INDICATORS[indicator.name].higher_is_better else np.inf


@lru_cache(maxsize=32)
def _problem(source: str) -> Problem:
    return find_problem(**json.loads(source))


@lru_cache(maxsize=128)
def _indicator(source: str, score: str) -> Indicator:
    return indicator_for(problem=_problem(source), **json.loads(score))
