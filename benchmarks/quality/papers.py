"""The papers' instances, each against the best hypervolume in any column of its table."""

import zlib
from dataclasses import replace

import numpy as np

import pyindicators as pi
from benchmarks.published import Figure, read_figures

_TABLES = {
    ("mihps-2018", "4"),
    ("mombi3-2017", "6"),
    *(("thesis-2020", table) for table in ("6.3", "6.4", "6.5")),
}


def best_figures() -> list[Figure]:
    best: dict[tuple[str, int], Figure] = {}
    for figure in read_figures():
        if figure.indicator == "hv" and (figure.source, figure.table) in _TABLES:
            rival = best.get(figure.instance, figure)
            best[figure.instance] = max(figure, rival, key=lambda one: one.value)
    return list(best.values())


def is_held_out(figure: Figure) -> bool:
    """A fixed, arbitrary half. An instance falls on the same side in every table."""
    return zlib.crc32(f"{figure.problem} {figure.n_obj}".encode()) % 2 == 1


def ratio(algorithm: pi.Algorithm, figure: Figure, seeds: int) -> float:
    entry = figure.entry(with_operators=False)
    sizes = {key: entry[key] for key in ("n_obj", "n_var", "k") if key in entry}
    problem = pi.get_problem(figure.problem, **sizes)
    sized = replace(algorithm, pop_size=entry["pop_size"])
    runs = (pi.minimize(problem, sized, entry["max_evals"], seed + 1) for seed in range(seeds))
    return float(np.mean([pi.hypervolume(run.F, entry["ref"]) for run in runs])) / figure.value


def collapses(algorithm: pi.Algorithm, n_obj: int, seeds: int) -> int:
    """Runs on DTLZ4 that end without one of the front's corners."""
    runs = (pi.minimize(pi.DTLZ4(n_obj), algorithm, 50_000, seed + 1) for seed in range(seeds))
    return sum(bool(run.F.max(axis=0).min() < 0.9) for run in runs)
