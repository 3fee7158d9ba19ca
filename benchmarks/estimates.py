"""How often 1.96 standard errors of a hypervolume estimate cover the exact value."""

import numpy as np

import pyindicators as pi
from benchmarks.inputs import inverted, linear, sphere
from benchmarks.timing import Bench

_FRONTS = [(sphere, 100, 5), (sphere, 60, 8), (inverted, 60, 8), (linear, 200, 6), (linear, 60, 10)]


def run(bench: Bench) -> None:
    print("| front | hypervolume | contributions | their median relative error |")
    print("| --- | --- | --- | --- |")
    for shape, n, m in _FRONTS:
        label, points = f"{shape.__name__} {n} × {m}", shape(n, m)
        if not bench.wants(label):
            continue
        whole, exact = pi.hypervolume(points, 1.1), pi.hypervolume_contributions(points, 1.1)
        runs = [pi.hypervolume_estimate(points, 1.1, 2000, seed) for seed in range(500)]
        value, error = np.transpose(runs)
        covered = np.mean(np.abs(value - whole) <= 1.96 * error)
        parts = [pi.hypervolume_contributions_estimate(points, 1.1, seed=s) for s in range(20)]
        value, error = np.transpose(parts, (1, 0, 2))
        sampled = error > 1e-12 * exact  # the others came out exact
        each = np.mean((np.abs(value - exact) <= 1.96 * error)[sampled])
        print(
            f"| {label} | {covered:.1%} | {each:.1%} | {np.median((error / exact)[sampled]):.1%} |"
        )
