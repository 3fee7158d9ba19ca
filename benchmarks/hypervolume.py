"""Exact hypervolume and contributions on the sphere. Sizes are points × objectives."""

from functools import partial

import moocore
import numpy as np
import pygmo

import pyindicators as pi
from benchmarks.inputs import sphere
from benchmarks.timing import Bench, Call, close
from pyindicators._types import Floats

VOLUMES = {
    (100, 2): 2,
    (100000, 2): 2,
    (120, 3): 2,
    (10000, 3): 2,
    (120, 4): 1.5,
    (2000, 4): 1.5,
    (126, 5): 2,
    (1000, 5): 2,
    (126, 6): 8,
    (300, 6): 8,
    (120, 8): 20,
    (100, 10): 20,
}
CONTRIBUTIONS = {
    (120, 3): 1.5,
    (10000, 3): 1.5,
    (120, 4): 10,
    (126, 5): 10,
    (126, 6): 10,
    (60, 8): 10,
}


def _ordered(moocore_call: Call, pygmo_call: Call, pygmo_leads: bool) -> dict[str, Call]:
    peers = [("moocore", moocore_call), ("pygmo", pygmo_call)]
    return dict(peers[::-1] if pygmo_leads else peers)


def race_volume(bench: Bench, title: str, points: Floats, ref: Floats, target: float) -> None:
    n, m = points.shape
    peers = _ordered(
        partial(moocore.hypervolume, points, ref),
        lambda: pygmo.hypervolume(points).compute(ref),
        m >= 7,
    )
    bench.race(
        f"hypervolume, {title}{n} × {m}", partial(pi.hypervolume, points, ref), peers, target
    )


def race_contributions(
    bench: Bench, title: str, points: Floats, ref: Floats, target: float
) -> None:
    n, m = points.shape
    peers = _ordered(
        partial(moocore.hv_contributions, points, ref),
        lambda: pygmo.hypervolume(points).contributions(ref),
        m >= 5,
    )
    whole = np.prod(ref - points.min(axis=0))
    bench.race(
        f"contributions, {title}{n} × {m}",
        partial(pi.hypervolume_contributions, points, ref),
        peers,
        target,
        lambda ours, theirs: close(ours, theirs) or np.allclose(ours, theirs, 0, 1e-13 * whole),
    )


def run(bench: Bench) -> None:
    for (n, m), target in VOLUMES.items():
        race_volume(bench, "", sphere(n, m), np.full(m, 1.1), target)
    for (n, m), target in CONTRIBUTIONS.items():
        race_contributions(bench, "", sphere(n, m), np.full(m, 1.1), target)
    points, ref = sphere(126, 6), np.full(6, 1.1)
    bench.race(
        "least contributor, 126 × 6",
        lambda: pi.hypervolume_least_contributor(points, ref),
        {"our contributions": lambda: pi.hypervolume_contributions(points, ref).argmin()},
        1,
    )
