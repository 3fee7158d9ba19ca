"""COCO's bbob-biobj suite, against the records of the 2016 workshop.

The records are read from COCO's reference data best2016-bbob-biobj (D. Brockhoff, T. Tušar,
N. Hansen and others): for each function, the least gap that any of 15 entrants reached.
"""

import csv
import re
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import pyindicators as pi

TARGETS = 10 ** (-0.2 * np.arange(26))
_QUIET = "result_folder: run log_nondominated: none log_decision_variables: none"


def record(n_var: int, per_variable: int) -> float:
    with Path(__file__).with_name("bbob-biobj-best-2016.csv").open(encoding="utf-8") as stream:
        gaps = [
            float(row["best_target"])
            for row in csv.DictReader(stream)
            if (int(row["n_var"]), int(row["evals_per_variable"])) == (n_var, per_variable)
        ]
    return _share([0.999 * gap for gap in gaps])  # they are printed to four digits


def reached(algorithm: pi.Algorithm, n_var: int, per_variable: int, instances: list[int]) -> float:
    """The share of targets, by the gaps that COCO's own observer writes."""
    import cocoex

    cocoex.log_level("error")
    chosen = f"instances: {','.join(map(str, instances))}"
    with TemporaryDirectory() as folder, chdir(folder):
        observer = cocoex.Observer("bbob-biobj", _QUIET)
        for function in cocoex.Suite("bbob-biobj", chosen, f"dimensions: {n_var}"):
            function.observe_with(observer)
            problem = pi.Problem.from_function(function, np.full(n_var, -5), 5, 2)
            seed = 100 * function.id_function + function.id_instance
            pi.minimize(problem, algorithm, n_var * per_variable, seed)
            function.free()
        text = "\n".join(path.read_text() for path in Path().rglob("*.info"))
    gaps = [float(gap) for gap in re.findall(r"\d\|([^,\s]+)", text)]
    assert len(gaps) == 55 * len(instances)
    return _share(gaps)


def _share(gaps: list[float]) -> float:
    return float(np.less_equal.outer(gaps, TARGETS).mean())
