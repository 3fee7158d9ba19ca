"""Hypervolume on other shapes of front, and on the first set of each file in --fronts."""

import warnings

import numpy as np

import pyindicators as pi
from benchmarks import inputs
from benchmarks.hypervolume import CONTRIBUTIONS, VOLUMES, race_contributions, race_volume
from benchmarks.timing import Bench

_MAX_CONTRIBUTORS = 500


def run(bench: Bench) -> None:
    for shape in (inputs.linear, inputs.inverted, inputs.lattice):
        for race, sizes in ((race_volume, VOLUMES), (race_contributions, CONTRIBUTIONS)):
            for n, m in sizes:
                race(bench, f"{shape.__name__} ", shape(n, m), np.full(m, 1.1))
    for path in sorted(bench.fronts.iterdir()) if bench.fronts else ():
        try:
            with warnings.catch_warnings(action="ignore"):
                points = pi.read_fronts(path)[0]
        except ValueError:
            continue
        ref = points.max(axis=0) + np.ptp(points, axis=0) / 10
        if (ref > points).all():
            race_volume(bench, f"{path.name} ", points, ref)
            best = points[pi.is_nondominated(points)]
            race_contributions(bench, f"{path.name} ", best[:_MAX_CONTRIBUTORS], ref)
