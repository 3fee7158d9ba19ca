"""Whole runs; unless said otherwise, on DTLZ2, 3 objectives, population 120, 50,000 evaluations."""

from functools import partial
from typing import Any

import numpy as np
import pygmo
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.optimize import minimize
from pymoo.problems import get_problem
from pymoo.problems.functional import FunctionalProblem

import pyindicators as pi
from benchmarks.timing import Bench, duration, timed, verdict
from pyindicators._types import Floats
from pyindicators.compat import accelerate

# The most time allowed, as a multiple of NSGA-II's.
_ALLOWED = {
    **dict.fromkeys(("igd+-maoea", "r2-emoa", "nsga3", "moead"), 1),
    **dict.fromkeys(("mihps", "sms-emoa", "cri-emoa", "pfi-emoa", "cmib-moea", "igd+-emoa"), 2),
    "mombi3": 3,
    **dict.fromkeys(("pcui-emoa", "eib-moea"), 5),
    "auto": None,
}


def _ours(name: str, n_obj: int = 3) -> Floats:
    return pi.minimize(pi.DTLZ2(n_obj), pi.get_algorithm(name, pop_size=120), 50_000, seed=1).F


def _nsga2() -> Floats:
    population = pygmo.population(pygmo.dtlz(2, 12, 3), 120, seed=1)
    return pygmo.algorithm(pygmo.nsga2(gen=50_000 // 120 - 1, seed=1)).evolve(population).get_f()


def _both_converged(ours: Floats, theirs: Floats) -> bool:
    return all(np.median(np.linalg.norm(F, axis=1)) < 1.02 for F in (ours, theirs))


def run(bench: Bench) -> None:
    peers = {"pygmo NSGA-II": _nsga2}
    for name, allowed in _ALLOWED.items():
        bench.race(name, partial(_ours, name), peers, allowed and 1 / allowed, _both_converged)
    bench.race(
        "sms-emoa, 5 objectives", partial(_ours, "sms-emoa", 5), peers, 1 / 50, _both_converged
    )
    if bench.wants("overhead"):
        _overhead(bench)
    bench.race(
        "pymoo's SMS-EMOA accelerated, 5 objectives, 1000 evaluations",
        _accelerated,
        {"pymoo": _pymoo_sms},
        5,
    )


def _pymoo_sms() -> Floats:
    return minimize(
        get_problem("dtlz2", n_var=14, n_obj=5), SMSEMOA(pop_size=100), ("n_eval", 1000), seed=1
    ).F


def _accelerated() -> Floats:
    with accelerate("pymoo"):
        return _pymoo_sms()


def _overhead(bench: Bench) -> None:
    """The time of a run on a Python function, less that of the function's calls."""
    evals, compiled = 24_000, pi.DTLZ2()

    def objectives(x: Floats) -> Any:
        return compiled.evaluate(x)

    class Elementwise(FunctionalProblem):
        def _evaluate(self, x: Floats, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
            out["F"] = objectives(x)

    ours = partial(
        pi.minimize, pi.Problem.from_function(objectives, 0, np.ones(12), 3), "igd+-maoea", evals, 1
    )
    theirs = partial(
        minimize,
        Elementwise(12, [objectives] * 3, xl=0, xu=1),
        NSGA3(pi.simplex_lattice(3, 14)),
        ("n_eval", evals),
        seed=1,
    )
    # Turn by turn and equally long, so that both see the machine in the same moods.
    alone = partial(objectives, np.full(12, 0.3))
    rounds = [(timed(alone, evals)[0], timed(ours)[0]) for _ in range(30)]
    call, run = map(min, zip(*rounds, strict=True))
    mine, rival = run / evals - call, min(timed(theirs)[0] for _ in range(3)) / evals - call
    ratio, goal = verdict(rival / mine, 5)
    bench.row(
        "overhead an evaluation of a Python function, igd+-maoea",
        duration(mine),
        f"pymoo NSGA-III {duration(rival)}",
        ratio,
        f"{goal}, 10 µs" + " **missed**" * (mine > 1e-5),
    )
