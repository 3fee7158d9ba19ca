"""Nondominated sorting of uniform points, and linear assignment.

moocore is the fastest peer at every size here; pygmo's sort is quadratic in time and memory.
"""

from functools import partial

import moocore
import numpy as np
from scipy.optimize import linear_sum_assignment

import pyindicators as pi
from benchmarks.inputs import sphere, uniform
from benchmarks.timing import Bench

_SIZES = ((240, 3), (100000, 2), (50000, 3), (10000, 5), (10000, 10))


def run(bench: Bench) -> None:
    for n, m in _SIZES:
        points = uniform(n, m)
        peers = {"moocore": partial(moocore.pareto_rank, points)}
        bench.race(f"ranks, {n} × {m}", partial(pi.pareto_rank, points), peers)
    for n, m in _SIZES:
        points = uniform(n, m)
        peers = {"moocore": partial(moocore.is_nondominated, points)}
        bench.race(
            f"is_nondominated, {n} × {m}",
            partial(pi.is_nondominated, points),
            peers,
            agree=np.array_equal,
        )
    for n in (120, 1000):
        cost = np.linalg.norm(np.maximum(sphere(2 * n, 3) - sphere(n, 3, 2)[:, None], 0), axis=2)
        peers = {"SciPy": partial(linear_sum_assignment, cost)}
        bench.race(
            f"assignment, {n} × {2 * n}",
            partial(pi.linear_assignment, cost),
            peers,
            agree=lambda ours, theirs, cost=cost: np.isclose(
                cost[ours].sum(), cost[theirs].sum(), 1e-12, 0
            ),
        )
