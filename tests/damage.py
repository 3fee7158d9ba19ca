"""A damaged study gives a ValueError, or numbers that are right."""

import tempfile
import warnings
from pathlib import Path

import pyindicators as pi

FORMAT_1 = Path(__file__).parent / "stored/study-1/study.sqlite"
SPEC = {
    "algorithms": ["nsga2", "nsga3"],
    "problems": [{"name": "zdt1", "n_var": 2}],
    "indicators": ["hv", "spd"],
    "track": "hv",
    "seeds": 2,
    "pop_size": 6,
    "max_evals": 30,
}


def contents(folder):
    """Everything that can be read of each run, by the run."""
    results, runs = pi.study.load(folder), {}
    for record in results.records():
        cell = record["algorithm"], record["problem"], record["n_obj"]
        place = sum(run[:3] == cell for run in runs)
        kinds = [read(*cell) for read in (results.fronts, results.solutions, results.curves)]
        arrays = [kind[place].tolist() for kind in kinds if kind]
        runs[*cell, record["seed"]] = [record | {"seconds": 0}, *arrays]
    return runs


def is_refused(content, truth):
    """`truth` is None for format 1, which has no checksums and can only be kept from crashing."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="error"):
        Path(folder, "study.sqlite").write_bytes(content)
        try:
            found = contents(folder)
            pi.study.report(folder)
        except ValueError as error:
            assert "study.sqlite" in str(error), error
            return True
    assert truth is None or all(truth[run] == found[run] for run in found)
    return False
