"""The papers' experiments: which tables each fills, whom it is about, and which cells to run."""

import hashlib
import math
from collections import defaultdict
from typing import Any, NamedTuple

from benchmarks.published import Figure
from pyindicators.algorithms.registry import ALGORITHMS


class Experiment(NamedTuple):
    """Tables of the same runs, hypervolume first. `proposal` is what the paper argues for."""

    source: str
    tables: tuple[str, ...]
    proposal: str | None


EXPERIMENTS = (
    Experiment("mihps-2018", ("4", "5"), "mihps"),
    Experiment("mihps-2018", ("6",), "mihps"),
    Experiment("mombi3-2017", ("3", "4", "5"), "mombi3"),
    Experiment("mombi3-2017", ("6", "7"), "mombi3"),
    Experiment("mombi3-2017", ("8",), "mombi3"),
    Experiment("igdplus-emoa-2016", ("III",), "igd+-emoa"),
    Experiment("igdplus-emoa-2016", ("IV",), "igd+-emoa"),
    Experiment("thesis-2020", ("6.3",), "igd+-maoea"),
    Experiment("thesis-2020", ("6.4",), "igd+-maoea"),
    Experiment("thesis-2020", ("6.5", "6.6"), "cri-emoa"),
    Experiment("thesis-2020", ("B.1",), None),
    Experiment("thesis-2020", ("B.7", "B.13"), "eib-moea"),
    Experiment("thesis-2020", ("B.14", "B.19"), "cmib-moea"),
    Experiment("thesis-2020", ("B.20", "B.21", "B.23"), "pfi-emoa"),
)
_BY_TABLE = {(one.source, table): one for one in EXPERIMENTS for table in one.tables}
# Columns that repeat another table's, and so are no further evidence.
_REPEATS = {
    ("mihps-2018", "6", "mihps"),
    ("igdplus-emoa-2016", "IV", "igd+-emoa"),
    ("mombi3-2017", "3", "mombi3"),
    ("mombi3-2017", "4", "mombi3"),
}
# It takes ten seconds a run from 4 objectives, and as printed it takes minutes.
_SAMPLES_VOLUMES = "sms-emoa-hype"


def experiment_of(figure: Figure) -> Experiment:
    return _BY_TABLE[figure.source, figure.table]


def is_repeat(figure: Figure) -> bool:
    return (figure.source, figure.table, figure.algorithm) in _REPEATS


def departs(algorithm: str) -> bool:
    return "departs" in (ALGORITHMS[algorithm][0].__doc__ or "")


def forms_of(algorithm: str) -> tuple[bool, ...]:
    """The values of `as_printed` to run."""
    both = departs(algorithm) and algorithm != _SAMPLES_VOLUMES
    return (False, True) if both else (False,)


def stated_options(figure: Figure) -> dict[str, Any]:
    """What the paper says of this algorithm beyond settings.csv, where a default differs."""
    if (figure.algorithm, figure.source) == ("moead", "igdplus-emoa-2016"):
        return {"utility": "che"}
    if (figure.algorithm, figure.source) == ("moead", "mombi3-2017"):
        return {
            "neighbours": round(int(figure.settings["pop_size"]) / 5),
            "scale": figure.problem.startswith(("wfg", "dtlz7")),
        }
    return {}


def comparable(figures: list[Figure], everything: bool) -> list[Figure]:
    """The figures for algorithms that we have; all, or those of a sample of the instances.

    The sample is half of an experiment's instances with up to 3 objectives and a third of the
    others, taken in the order of a hash of their names. Sampled volumes get only the first part.
    """
    ours = [f for f in figures if f.algorithm in ALGORITHMS and (f.source, f.table) in _BY_TABLE]
    ours = [f for f in ours if f.value]  # a 0 stands for a measurement that failed
    strata = defaultdict(set)
    for figure in ours:
        strata[experiment_of(figure), 2 if figure.n_obj <= 3 else 3].add(_name(figure))
    chosen = set()
    for (experiment, one_in), names in strata.items():
        shuffled = sorted(names, key=lambda name: hashlib.sha256(name.encode()).digest())
        chosen |= {(experiment, name) for name in shuffled[: math.ceil(len(names) / one_in)]}
    affordable = [f for f in ours if f.algorithm != _SAMPLES_VOLUMES or f.n_obj <= 3]
    return ours if everything else [f for f in affordable if (experiment_of(f), _name(f)) in chosen]


def _name(figure: Figure) -> str:
    return f"{figure.problem}/{figure.n_obj}"
