"""A stored study, for reading."""

from typing import Any

import numpy as np

from pyindicators._files import PathLike
from pyindicators._names import unknown_name
from pyindicators._types import Floats
from pyindicators.indicators.named import INDICATORS
from pyindicators.study.store import opened

Instance = tuple[str, int]


class Results:
    """The finished runs of a study's latest description. Fronts are read only when asked for.

    `instances` are pairs of a problem and its number of objectives, and `indicators` tell by label
    whether higher is better. `missing` counts the runs still to do, `failures` among them.
    """

    def __init__(self, folder: PathLike) -> None:
        self._folder, self.missing = folder, 0
        self.failures: list[str] = []
        self.indicators: dict[str, bool] = {}
        with opened(folder) as store:
            self._settings = store.settings()
            self._cells = {
                (cell["algorithm"], cell["problem"], cell["n_obj"]): cell for cell in store.plan()
            }
            for (algorithm, problem, n_obj), cell in self._cells.items():
                stored, errors, keys = (
                    store.runs(cell["cell"]),
                    store.failures(cell["cell"]),
                    cell["indicators"],
                )
                cell["runs"] = {
                    seed: stored[seed]
                    for seed in cell["seeds"]
                    if seed in stored and all(key in stored[seed] for key in keys.values())
                }
                lacking = [seed for seed in cell["seeds"] if seed not in cell["runs"]]
                self.missing += len(lacking)
                self.failures += [
                    f"{algorithm} on {problem} ({n_obj} objectives), seed {seed}: {errors[seed]}"
                    for seed in lacking
                    if seed in errors
                ]
                self.indicators |= {
                    label: INDICATORS[self._settings[key]["name"]].higher_is_better
                    for label, key in keys.items()
                }
        self.algorithms: list[str] = list(dict.fromkeys(key[0] for key in self._cells))
        self.instances: list[Instance] = list(dict.fromkeys(key[1:] for key in self._cells))

    def records(self) -> list[dict[str, Any]]:
        """One for each run, as a data frame would take them."""
        return [
            {"algorithm": algorithm, "problem": problem, "n_obj": n_obj, "seed": seed}
            | {"n_evals": run["n_evals"], "seconds": run["seconds"]}
            | {label: run[key] for label, key in cell["indicators"].items()}
            for (algorithm, problem, n_obj), cell in self._cells.items()
            for seed, run in cell["runs"].items()
        ]

    def values(self, indicator: str, problem: str, n_obj: int) -> dict[str, Floats]:
        """By algorithm, the value of each run. An algorithm with no run there is left out."""
        if indicator not in self.indicators:
            raise unknown_name("indicator", indicator, self.indicators)
        return {
            algorithm: np.array(
                [run[cell["indicators"][indicator]] for run in cell["runs"].values()], dtype=float
            )
            for algorithm, cell in self._cells_of(problem, n_obj).items()
            if indicator in cell["indicators"]
        }

    def fronts(self, algorithm: str, problem: str, n_obj: int) -> list[Floats]:
        """The objectives of each run, in the order of `values`."""
        return self._arrays(algorithm, problem, n_obj, "F")

    def solutions(self, algorithm: str, problem: str, n_obj: int) -> list[Floats]:
        """The variables of each run; none for imported fronts."""
        return self._arrays(algorithm, problem, n_obj, "X")

    def curves(self, algorithm: str, problem: str, n_obj: int) -> list[Floats]:
        """For each run, rows of an evaluation count and the tracked indicator's value."""
        return [curve for curve in self._arrays(algorithm, problem, n_obj, "curve") if len(curve)]

    def _cells_of(self, problem: str, n_obj: int) -> dict[str, Any]:
        if (problem, n_obj) not in self.instances:
            raise ValueError(f"the study has no problem {problem!r} with {n_obj} objectives")
        cells = {name: self._cells.get((name, problem, n_obj)) for name in self.algorithms}
        return {name: cell for name, cell in cells.items() if cell and cell["runs"]}

    def _tracked(self) -> str | None:
        tracks = (self._settings[cell["cell"]].get("track") for cell in self._cells.values())
        return next((track["name"] for track in tracks if track), None)

    def _arrays(
        self, algorithm: str, problem: str, n_obj: int, name: str, seeds: slice = slice(None)
    ) -> list[Floats]:
        if algorithm not in self.algorithms:
            raise unknown_name("algorithm", algorithm, self.algorithms)
        cell = self._cells_of(problem, n_obj).get(algorithm, {"runs": {}})
        with opened(self._folder) as store:
            arrays = [store.array(cell["cell"], seed, name) for seed in list(cell["runs"])[seeds]]
        return [array for array in arrays if array is not None]


def load(folder: PathLike) -> Results:
    """Open the study in a folder."""
    return Results(folder)
