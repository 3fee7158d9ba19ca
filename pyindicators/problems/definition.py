"""Checks the arguments of `Problem.define`."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from pyindicators._core.support import as_real
from pyindicators.problems.schema import Design, Schema
from pyindicators.problems.variables import Variable

Check = Callable[[Design], Any]
Constraints = str | Check | Sequence[str | Check] | Mapping[str, Check | None]

_MAXIMIZES = {"min": False, "minimize": False, "max": True, "maximize": True}


class Constraint(NamedTuple):
    """Without a `check` it is an output of the function; with a `tolerance`, an equality."""

    name: str
    check: Check | None
    tolerance: float | None


def constraints_of(
    inequalities: Constraints, equalities: Constraints, tolerance: float
) -> list[Constraint]:
    tolerance = as_real(tolerance, "tolerance")
    return [
        *(Constraint(*pair, None) for pair in _pairs(inequalities, "constraint")),
        *(Constraint(*pair, tolerance) for pair in _pairs(equalities, "equality")),
    ]


def schema_of(
    variables: Mapping[str, Variable],
    objectives: Mapping[str, str] | Sequence[str],
    constraints: list[Constraint],
) -> Schema:
    if not isinstance(variables, Mapping) or not variables:
        raise ValueError(
            f"variables must be a dict such as {{'width': Real(0, 1)}}, not {variables!r}"
        )
    for name, variable in variables.items():
        if not isinstance(variable, Variable):
            raise ValueError(
                f"the variable {name!r} must be a Real, Integer or Choice, not {variable!r}"
            )
    if isinstance(objectives, str) or not isinstance(objectives, Iterable) or len(objectives) < 2:
        raise ValueError(
            "objectives must name at least two, as in {'mass': 'min', 'life': 'max'}, not "
            f"{objectives!r}"
        )
    bounded = tuple(constraint.name for constraint in constraints)
    _check_names(variables=variables, objectives=objectives, constraints=bounded)
    maximize = []
    for name in objectives:
        direction = objectives[name] if isinstance(objectives, Mapping) else "min"
        if str(direction).lower() not in _MAXIMIZES:
            raise ValueError(f"the objective {name!r} must be 'min' or 'max', not {direction!r}")
        maximize.append(_MAXIMIZES[direction.lower()])
    return Schema(len(variables), np.array(maximize), dict(variables), tuple(objectives), bounded)


def _check_names(**groups: Iterable[str]) -> None:
    for group, names in groups.items():
        for name in names:
            if not isinstance(name, str) or not name:
                raise ValueError(f"the names of {group} must be text, not {name!r}")
    name, count = Counter(name for names in groups.values() for name in names).most_common(1)[0]
    if count > 1:
        places = " and ".join(group for group, names in groups.items() if name in names)
        raise ValueError(f"the name {name!r} is repeated, in {places}; each needs its own")


def _pairs(given: Any, kind: str) -> list[tuple[str, Check | None]]:
    if isinstance(given, Mapping):
        pairs = list(given.items())
    else:
        several = isinstance(given, Iterable) and not isinstance(given, str)
        listed = list(given) if several else [] if given is None else [given]
        called = [getattr(item, "__name__", "") for item in listed]
        pairs = [
            (item, None)
            if isinstance(item, str)
            else (name if name.isidentifier() and called.count(name) == 1 else f"{kind}{at}", item)
            for at, (name, item) in enumerate(zip(called, listed, strict=True), 1)
        ]
    for _, check in pairs:
        if check is not None and not callable(check):
            raise ValueError(
                f"a {kind} must be the name of an output or a function of the design, not "
                f"{check!r}; a limit goes into the output, as in stress - 250"
            )
    return pairs
