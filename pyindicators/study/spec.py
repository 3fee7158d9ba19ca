"""Reads a study's description, and checks all of it before anything runs."""

import hashlib
import json
import os
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pyindicators._core.support import as_count, as_real
from pyindicators._files import PathLike
from pyindicators._names import check_options, look_up
from pyindicators.indicators.named import parameters_of, slug_of
from pyindicators.io.sources import ReadError, as_utf8
from pyindicators.problems.base import Problem
from pyindicators.problems.registry import find_problem
from pyindicators.search.base import DEFAULT_BUDGET
from pyindicators.study import tasks
from pyindicators.study.entries import (
    Table,
    for_objectives,
    named_entries,
    objective_counts,
    seed_list,
    title_of,
)
from pyindicators.study.imported import imported_fronts

_READY = Path(__file__).parent / "ready"
# These may stand at the top, or in a problem's table, for all algorithms.
_SHARED = ("pop_size", "sbx_prob", "sbx_eta", "pm_prob", "pm_eta")
_PER_PROBLEM = ("n_obj", "max_evals", "ref", "hit", *_SHARED)
_KEYS = ("algorithms", "problems", "seeds", "indicators", "track", "quick", *_PER_PROBLEM)


@dataclass(frozen=True)
class Cell:
    """One algorithm on one problem. `settings` hold all that its runs depend on, but the seed."""

    algorithm: str
    problem: str
    n_obj: int
    settings: Table
    indicators: dict[str, Table]
    seeds: list[int]
    hit: float

    @property
    def key(self) -> str:
        return key_of(self.settings)


def key_of(settings: Table) -> str:
    """20 and 20.0 are the same setting."""
    plain = json.loads(
        json.dumps(settings),
        parse_float=lambda text: int(float(text)) if float(text).is_integer() else float(text),
    )
    return hashlib.sha256(json.dumps(plain, sort_keys=True).encode()).hexdigest()[:24]


def ready_studies() -> dict[str, Path]:
    return {path.stem: path for path in sorted(_READY.glob("*.toml"))}


def read_spec(spec: PathLike | Mapping[str, Any], quick: bool) -> tuple[list[Cell], dict[str, Any]]:
    """The cells, and by cell key the fronts of those that are imported."""
    if isinstance(spec, Mapping):
        return _cells(json.loads(json.dumps(dict(spec), default=_listed)), Path(), quick)
    path = Path(spec)
    if not path.is_file() and not os.path.dirname(spec) and path.suffix != ".toml":
        path = look_up("study", os.fspath(spec), ready_studies())
    try:
        table = tomllib.loads(as_utf8(path.read_bytes(), None).decode())
        return _cells(table, path.parent, quick)
    except (ReadError, ValueError) as error:
        raise ValueError(f"{spec}: {error}") from None


def _listed(value: Any) -> Any:
    if isinstance(value, range):
        return list(value)
    if not hasattr(value, "tolist") and not isinstance(value, os.PathLike):
        raise ValueError(f"a study holds only names, numbers, lists and tables, not {value!r}")
    return os.fspath(value) if isinstance(value, os.PathLike) else value.tolist()


def _cells(table: Table, folder: Path, quick: bool) -> tuple[list[Cell], dict[str, Any]]:
    check_options("study", table, _KEYS)
    if not isinstance(table.get("quick", {}), dict):
        raise ValueError("quick must be a table of the keys that it overrides")
    check_options("quick", table.get("quick", {}), _KEYS)
    overrides = {"seeds": 3, **table.get("quick", {})} if quick else {}
    table = table | overrides
    algorithms, seeds = named_entries(table, "algorithms"), seed_list(table.get("seeds", 10))
    indicators = named_entries({"indicators": ["hv"]} | table, "indicators")
    cells: dict[tuple[str, str, int], Cell] = {}
    imported: dict[str, Any] = {}
    for label, problem, source, common in _instances(table, overrides):
        scores = _indicators(indicators, source, problem, common.get("ref"))
        budget = as_count(common.get("max_evals", DEFAULT_BUDGET), "max_evals")
        hit = as_real(common.get("hit", 0.05 if problem.n_obj == 2 else 0.1), "hit", -float("inf"))
        track = table.get("track") and _indicators(
            [{"name": table["track"]}], source, problem, common.get("ref")
        )
        for entry in algorithms:
            options = for_objectives(entry, problem.n_obj)
            name, title = options.pop("name", None), options.pop("label", None)
            if problem.n_obj not in objective_counts(options.pop("n_obj", problem.n_obj)):
                continue
            title = str(
                title
                or title_of(
                    name, {k: v for k, v in entry.items() if k not in ("name", "n_obj", "fronts")}
                )
            )
            settings: Table = {"problem": source}
            own_seeds = seeds
            if "fronts" in options:
                fronts, settings["imported"] = imported_fronts(
                    options, folder, label, problem.n_obj
                )
                imported[key_of(settings)], own_seeds = fronts, list(range(1, len(fronts) + 1))
            else:
                settings["max_evals"] = as_count(options.pop("max_evals", budget), "max_evals")
                shared = {key: common[key] for key in _SHARED if key in common}
                settings["algorithm"] = {"name": str(name).lower(), **shared, **options}
                if track:
                    settings["track"] = next(iter(track.values()))
                tasks.check(settings, problem)
            if (title, label, problem.n_obj) in cells:
                raise ValueError(f"{title} on {label} appears twice; tell them apart with label")
            cells[title, label, problem.n_obj] = Cell(
                title, label, problem.n_obj, settings, scores, own_seeds, hit
            )
    if not cells:
        raise ValueError("no algorithm applies to any of the problems")
    return list(cells.values()), imported


def _instances(table: Table, overrides: Table) -> Iterator[tuple[str, Problem, Table, Table]]:
    """Each problem's label, the problem, what rebuilds it, and the settings for runs on it."""
    for entry in named_entries(table, "problems"):
        wanted = {key: table[key] for key in _PER_PROBLEM if key in table} | entry
        wanted |= {key: value for key, value in overrides.items() if key in _PER_PROBLEM}
        for n_obj in _counts_for(entry, wanted):
            resolved = for_objectives(wanted, n_obj)
            options = {
                key: value
                for key, value in resolved.items()
                if key not in (*_PER_PROBLEM, "name", "label")
            }
            problem = find_problem(entry["name"], **options, **{"n_obj": n_obj} if n_obj else {})
            resolved = for_objectives(wanted, problem.n_obj)
            own = ":" in entry["name"]
            source = {"name": problem.name, **getattr(problem, "options", {})}
            if own:
                source = {"name": entry["name"], **options, **({"n_obj": n_obj} if n_obj else {})}
            yield str(entry.get("label", source["name"])), problem, source, resolved


def _counts_for(entry: Table, wanted: Table) -> list[int]:
    """0 stands for the problem's own count: the top-level list is for the scalable ones."""
    name = entry["name"]
    fixed = ":" in name or name.lower().startswith(("zdt", "vie", "imop"))
    return objective_counts(entry.get("n_obj", 0) if fixed else wanted.get("n_obj", 3))


def _indicators(
    entries: list[Table], source: Table, problem: Problem, ref: Any
) -> dict[str, Table]:
    scores = {}
    for entry in entries:
        options = for_objectives(entry, problem.n_obj)
        name, label = options.pop("name"), options.pop("label", None)
        label = str(
            label
            or title_of(
                name,
                {
                    key: entry[key]
                    for key in options
                    if key not in ("ref", "reference", "weights", "ideal")
                },
            )
        )
        if "ref" in parameters_of(name) and ref is not None:
            options.setdefault("ref", ref)
        if label in scores or label in (
            "algorithm",
            "problem",
            "n_obj",
            "seed",
            "n_evals",
            "seconds",
        ):
            raise ValueError(f"the indicator label {label!r} is taken; give another with label")
        scores[label] = {"name": slug_of(name), **options}
        tasks.check_indicator(scores[label], source, problem)
    return scores
