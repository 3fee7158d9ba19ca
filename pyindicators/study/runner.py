"""Runs whatever a study still lacks."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any

import pyindicators
from pyindicators._core.support import as_workers
from pyindicators._files import PathLike
from pyindicators.study.entries import Table
from pyindicators.study.pools import run_locally, run_on_cluster
from pyindicators.study.spec import Cell, key_of, read_spec
from pyindicators.study.store import Store, opened


@dataclass
class Summary:
    """Runs `done` (or scored) now and `reused` as stored, and a line for each failure."""

    done: int = 0
    reused: int = 0
    failures: list[str] = field(default_factory=list)


def run(
    spec: PathLike | Mapping[str, Any],
    out: PathLike,
    *,
    workers: int = -1,
    scheduler: str | None = None,
    quick: bool = False,
    progress: Callable[[int, int], object] | None = None,
) -> Summary:
    """Run a study into the folder `out`, storing each run as it ends.

    `spec` is a TOML file, the name of a ready study, or a dictionary of the same keys. Runs use
    `workers` local processes, or the Dask cluster at `scheduler`. `progress` gets (done, total).
    """
    workers = as_workers(workers)
    cells, imported = read_spec(spec, quick)
    summary = Summary()
    with opened(out, create=True) as store:
        _record_plan(store, cells)
        missing = _missing(store, cells, imported, summary)
        if not missing:
            return summary
        tasks = _with_fronts(store, missing)
        outcomes = (
            run_on_cluster(tasks, scheduler)
            if scheduler
            else run_locally(tasks, min(workers, len(missing)))
        )
        with closing(outcomes):
            for task, outcome in outcomes:
                store.add(task["cell"], task["seed"], outcome)
                if "error" in outcome:
                    summary.failures.append(
                        f"{task['title']}, seed {task['seed']}: {outcome['error']}"
                    )
                else:
                    summary.done += 1
                if progress is not None:
                    progress(summary.done + len(summary.failures), len(missing))
    return summary


def _record_plan(store: Store, cells: list[Cell]) -> None:
    plan: list[Table] = []
    settings: Table = {}
    for cell in cells:
        scores = {label: key_of(score) for label, score in cell.indicators.items()}
        names = {"algorithm": cell.algorithm, "problem": cell.problem, "n_obj": cell.n_obj}
        plan.append(
            names | {"cell": cell.key, "indicators": scores, "seeds": cell.seeds, "hit": cell.hit}
        )
        settings |= {cell.key: cell.settings} | {
            scores[label]: score for label, score in cell.indicators.items()
        }
    store.set_plan(plan, settings)


def _missing(
    store: Store, cells: list[Cell], imported: dict[str, Any], summary: Summary
) -> list[Table]:
    """A stored run that lacks a score is scored again, not run again."""
    missing: dict[tuple[str, int], Table] = {}
    for cell in cells:
        key, scores = cell.key, {key_of(score): score for score in cell.indicators.values()}
        stored = store.runs(key)
        for seed, front in enumerate(imported.get(key, ()), 1):
            if seed not in stored:
                store.add(key, seed, {"run": {"F": front}, "scores": {}})
                stored[seed] = {}
        common = {
            "cell": key,
            "title": f"{cell.algorithm} on {cell.problem} ({cell.n_obj} objectives)",
            "settings": cell.settings,
            "library": pyindicators.__version__,
        }
        for seed in cell.seeds:
            lacking = {
                name: score for name, score in scores.items() if name not in stored.get(seed, ())
            }
            if lacking:
                task = missing.setdefault(
                    (key, seed), common | {"seed": seed, "scores": {}, "stored": seed in stored}
                )
                task["scores"] |= lacking
            else:
                summary.reused += 1
    # A few seeds of everything come first, which makes the time left a fair guess.
    places = {seed: place // 5 for cell in cells for place, seed in enumerate(cell.seeds)}
    return sorted(missing.values(), key=lambda task: places[task["seed"]])


def _with_fronts(store: Store, tasks: list[Table]) -> Iterator[Table]:
    for task in tasks:
        yield task | {"F": store.array(task["cell"], task["seed"], "F")} if task["stored"] else task
