"""The papers' tables, and studies at their settings. README.md here describes the files."""

import csv
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyindicators as pi

FOLDER = Path(__file__).parent
# These numbers are flagged, but can be compared: settings.csv or the exponent makes up for it.
_USABLE_ALL_THE_SAME = ("comparable only with the inferred", "exponent s not stated")


@dataclass(frozen=True)
class Figure:
    """One published number, with the settings of its experiment."""

    source: str
    table: str
    algorithm: str
    problem: str
    n_obj: int
    indicator: str
    value: float
    std: float
    settings: dict[str, str]
    statistic: str = "mean"

    @property
    def instance(self) -> tuple[str, int]:
        return f"{self.problem} ({self.source} {self.table})", self.n_obj

    def entry(self, with_operators: bool) -> dict[str, Any]:
        """Its problem, as a study lists one."""
        settings = self.settings
        entry: dict[str, Any] = {
            "name": self.problem,
            "label": self.instance[0],
            "n_obj": self.n_obj,
        }
        entry |= {key: int(settings[key]) for key in ("n_var", "pop_size", "max_evals")}
        entry["ref"] = [float(value) for value in settings["hv_ref"].split()]
        if settings["wfg_k"]:
            entry["k"] = int(settings["wfg_k"])
            # These two pair their distance variables, which leaves an odd one unused.
            entry["n_var"] -= (
                self.problem.endswith(("wfg2", "wfg3")) and (entry["n_var"] - entry["k"]) % 2
            )
        if with_operators:
            entry |= {key: float(settings[key]) for key in ("sbx_prob", "sbx_eta", "pm_eta")}
        return entry


def read_rows(name: str, folder: Path = FOLDER) -> list[dict[str, str]]:
    with (folder / name).open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def read_figures(folder: Path = FOLDER) -> list[Figure]:
    keys = ("source", "table", "problem", "n_obj")
    experiments = {
        tuple(row[key] for key in keys): row for row in read_rows("settings.csv", folder)
    }
    figures = []
    for row in read_rows("results.csv", folder):
        settings = experiments[tuple(row[key] for key in keys)]
        sound = not row["suspect"] or any(words in row["suspect"] for words in _USABLE_ALL_THE_SAME)
        if sound and settings["hv_ref"]:
            names = (row[key] for key in ("source", "table", "algorithm", "problem"))
            figures.append(
                Figure(
                    *names,
                    int(row["n_obj"]),
                    row["indicator"],
                    float(row["value"]),
                    float(row["std"] or 0),
                    settings,
                    row["statistic"],
                )
            )
    return figures


def run_study(
    spec: dict[str, Any], out: Path, scheduler: str | None = None, workers: int = -1
) -> pi.study.Results:
    summary = pi.study.run(spec, out, scheduler=scheduler, workers=workers)
    if summary.failures:
        sys.exit("\n".join(summary.failures))
    return pi.study.load(out)
