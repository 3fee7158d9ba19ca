"""Checkpoints: a ZIP of NumPy arrays with a JSON header. docs/formats.md describes them."""

import json
from collections.abc import Iterator
from dataclasses import asdict, fields
from typing import Any

import numpy as np

import pyindicators
from pyindicators._files import PathLike, replacing
from pyindicators.algorithms.base import Algorithm
from pyindicators.algorithms.estimators import DensityEstimator
from pyindicators.algorithms.registry import get_algorithm
from pyindicators.problems.base import Problem
from pyindicators.run.run import Run
from pyindicators.scalarizing import Utility
from pyindicators.search.base import State

FORMAT, VERSION = "pyindicators-checkpoint", 1


def load_run(path: PathLike, problem: Problem, algorithm: Algorithm | None = None) -> Run:
    """The run that `Run.save` wrote, ready to go on exactly as it would have.

    A file holds no code, so the problem is given again, and so is an algorithm that has a density
    estimator written in Python. Both are checked against the file.
    """
    with open(path, "rb") as stream:
        try:
            with np.load(stream, allow_pickle=False) as archive:
                arrays = {name: archive[name] for name in archive.files}
            header = json.loads(arrays.pop("header").item())
            version = int(header["version"]) if header["format"] == FORMAT else None
        except Exception:  # zipfile, zlib and NumPy each fail in many ways on damaged bytes
            version = None
    if version is None:
        raise ValueError(f"{path} is damaged, or is not a checkpoint")
    if version > VERSION:
        raise ValueError(
            f"{path} is a checkpoint of version {version}, newer than this release reads "
            f"({VERSION}); upgrade pyindicators"
        )
    try:
        return rebuild(header | _nested(arrays), problem, algorithm)
    except _MismatchError as error:
        raise ValueError(f"{path} {error}") from None
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as error:
        raise ValueError(f"{path} is damaged: {error!r}") from None


def save_run(run: Run, path: PathLike) -> None:
    header = snapshot(run)
    arrays: dict[str, Any] = dict(_flat(header.pop("state"), "state"))
    with replacing(path) as stream:
        np.savez(stream, header=json.dumps(header), **arrays)


def snapshot(run: Run) -> State:
    fronts = [front for _, front in run._history]
    return {
        "format": FORMAT,
        "version": VERSION,
        "library": pyindicators.__version__,
        "problem": _identity(run.problem),
        "algorithm": settings_of(run.algorithm),
        "revision": run._setting.revision,
        "seed": run.seed,
        "planned_evals": run._setting.budget,
        "max_evals": run.max_evals,
        "on_failure": run.on_failure,
        "n_failed": run.n_failed,
        "state": {
            "search": run._search.state(),
            "waiting": run._waiting,
            "history_evals": np.array([count for count, _ in run._history], dtype=np.int64),
            "history_ends": np.cumsum([len(front) for front in fronts], dtype=np.int64),
            "history": np.vstack([np.empty((0, run.problem.n_obj)), *fronts]),
        },
    }


def rebuild(saved: State, problem: Problem, algorithm: Algorithm | None) -> Run:
    for key, value in _identity(problem).items():
        stored = saved["problem"][key]
        # A test problem may be run on as a plain Problem, and the other way round.
        if value != stored and None not in (value, stored):
            raise _MismatchError(
                f"was saved for another problem: its {key} is {stored}, not {value}"
            )
    run = Run(
        problem,
        _algorithm(saved["algorithm"], algorithm),
        saved["seed"],
        max_evals=saved["planned_evals"],
        initial=saved["state"]["waiting"],
        on_failure=saved["on_failure"],
        revision=saved.get("revision", 1),
    )
    state = saved["state"]
    run._search.restore(state["search"])
    run.max_evals, run.n_failed = saved["max_evals"], saved["n_failed"]
    fronts = np.split(state["history"], state["history_ends"])[:-1]
    run._history = list(zip(state["history_evals"].tolist(), fronts, strict=True))
    return run


def settings_of(algorithm: Algorithm) -> dict[str, Any]:
    """The name and every option that can change a result, as plain data."""
    options = {field.name: getattr(algorithm, field.name) for field in fields(algorithm)}
    options.pop("workers", None)
    settings: dict[str, Any] = json.loads(
        json.dumps({"name": algorithm.name, **options}, default=_plain)
    )
    return settings


class _MismatchError(ValueError):
    pass


def _algorithm(settings: dict[str, Any], given: Algorithm | None) -> Algorithm:
    if given is None:
        if any(isinstance(item, dict) and "python" in item for item in settings.get("pool", ())):
            raise _MismatchError("uses a density estimator written in Python; pass algorithm=")
        return get_algorithm(**settings)
    for key, value in settings_of(given).items():
        if settings.get(key, value) != value:
            raise _MismatchError(
                f"was saved with another algorithm: its {key} is {settings[key]}, not {value}"
            )
    return given


def _identity(problem: Problem) -> dict[str, Any]:
    options = getattr(problem, "options", None)
    return {
        "n_var": problem.n_var,
        "n_obj": problem.n_obj,
        "name": None if options is None else problem.name,
        "options": options,
        "lower": problem.lower.tolist(),
        "upper": problem.upper.tolist(),
        "maximize": problem.maximize.tolist(),
    }


def _plain(value: Any) -> Any:
    if isinstance(value, DensityEstimator):
        return {"python": value.name}
    return asdict(value) if isinstance(value, Utility) else value.tolist()


def _flat(state: State, prefix: str) -> Iterator[tuple[str, Any]]:
    for name, value in state.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}/{name}")
        else:
            yield f"{prefix}/{name}", value


def _nested(arrays: dict[str, Any]) -> State:
    root: State = {}
    for path, array in arrays.items():
        *parents, name = path.split("/")
        table = root
        for parent in parents:
            table = table.setdefault(parent, {})
        table[name] = np.ascontiguousarray(array) if array.ndim else array.item()
    return root
