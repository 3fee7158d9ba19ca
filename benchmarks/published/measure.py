"""Our value for each published figure, from studies that keep their runs."""

import json
from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

import pyindicators as pi
from benchmarks.published import Figure, run_study
from benchmarks.published.experiments import experiment_of, forms_of, stated_options
from pyindicators.algorithms.registry import ALGORITHMS


class Measured(NamedTuple):
    figure: Figure
    as_printed: bool
    value: float

    @property
    def is_reached(self) -> bool:
        published = self.figure.value
        return self.value >= published - max(2 * self.figure.std, 0.001 * published)


def measure(figures: list[Figure], seeds: int, out: Path, workers: int) -> list[Measured]:
    wanted = defaultdict(list)
    for figure in figures:
        for as_printed in forms_of(figure.algorithm):
            entry = {"name": figure.algorithm, **stated_options(figure), "as_printed": as_printed}
            entry["revision"] = ALGORITHMS[figure.algorithm][0].revision
            wanted[experiment_of(figure), json.dumps(entry)].append(figure)
    # A study is a full grid, so there is one for each list of problems.
    grids = defaultdict(dict)
    for (_, algorithm), own in wanted.items():
        problems = {json.dumps(_first_table(figure).entry(with_operators=True)) for figure in own}
        grids[tuple(sorted(problems))][algorithm] = own
    measured = []
    for problems, columns in grids.items():
        algorithms = [json.loads(text) | {"label": str(at)} for at, text in enumerate(columns)]
        spec = {"algorithms": algorithms, "problems": list(map(json.loads, problems))}
        results = run_study(spec | {"seeds": seeds}, out, workers=workers)
        for entry, own in zip(algorithms, columns.values(), strict=True):
            measured += [
                Measured(figure, entry["as_printed"], _value(figure, entry["label"], results))
                for figure in own
            ]
    return measured


def _first_table(figure: Figure) -> Figure:
    return replace(figure, table=experiment_of(figure).tables[0])


def _value(figure: Figure, label: str, results: pi.study.Results) -> float:
    """The paper's own statistic of hypervolume; otherwise the median, as one twin rules a mean."""
    instance = _first_table(figure).instance
    if figure.indicator == "hv":
        return float(getattr(np, figure.statistic)(results.values("hv", *instance)[label]))
    fits_m = (figure.indicator, figure.source) == ("riesz", "mihps-2018")
    indicator = pi.get_indicator(figure.indicator, **({"s": figure.n_obj} if fits_m else {}))
    fronts = results.fronts(label, *instance)
    return float(np.median([indicator(np.unique(front, axis=0)) for front in fronts]))
