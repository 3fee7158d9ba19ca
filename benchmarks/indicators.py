"""Indicators against a reference set. Sizes are points × references × objectives."""

from functools import partial

import moocore
import numpy as np
from pymoo.indicators.gd import GD
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist

import pyindicators as pi
from benchmarks.inputs import sphere
from benchmarks.timing import Bench

_AGAINST_MOOCORE = [
    ("IGD+", "igd_plus", (120, 5000, 3), 10),
    ("IGD", "igd", (120, 5000, 3), 10),
    ("IGD+", "igd_plus", (1000, 10000, 5), 10),
    ("IGD", "igd", (1000, 10000, 5), 10),
    ("IGD+", "igd_plus", (220, 220, 10), 6),
    ("IGD+", "igd_plus", (10000, 10000, 3), 40),
    ("ε+", "epsilon_additive", (120, 5000, 3), 2),
]


def run(bench: Bench) -> None:
    for title, name, (n, size, m), target in _AGAINST_MOOCORE:
        sets = sphere(n, m), sphere(size, m, 2)
        peers = {"moocore": partial(getattr(moocore, name), *sets)}
        bench.race(f"{title}, {n} × {size} × {m}", partial(getattr(pi, name), *sets), peers, target)
    A, Z = sphere(10000, 3), sphere(10000, 3, 2)
    bench.race(
        "IGD, 10000 × 10000 × 3",
        lambda: pi.igd(A, Z),
        {"KDTree": lambda: KDTree(A).query(Z)[0].mean()},
        2,
    )
    A, Z = sphere(120, 3), sphere(120, 3, 2)
    bench.race("GD, 120 × 120 × 3", lambda: pi.gd(A, Z), {"pymoo": partial(GD(Z), A)}, None)

    def leave_one_out() -> np.ndarray:
        return np.array(
            [moocore.igd_plus(np.delete(A, i, 0), Z) for i in range(len(A))]
        ) - moocore.igd_plus(A, Z)

    bench.race(
        "IGD+ contributions, 120 × 120 × 3",
        lambda: pi.igd_plus_contributions(A, Z),
        {"moocore": leave_one_out},
        400,
    )
    B = sphere(2000, 5)
    bench.race(
        "Riesz contributions, 2000 × 5",
        lambda: pi.riesz_energy_contributions(B),
        {"pdist": lambda: 2 * (pdist(B) ** -4.0).sum()},
        10,
        lambda ours, theirs: np.isclose(ours.sum(), theirs, rtol=1e-10),
    )
