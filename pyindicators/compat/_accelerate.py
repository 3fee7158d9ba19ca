"""Points the frameworks that compute through moocore at these kernels instead."""

import sys
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any

from pyindicators._names import look_up

# The modules of each framework that use moocore. Any other that is loaded is found as well.
_USERS = {
    "pymoo": (
        "pymoo.algorithms.moo.sms",
        "pymoo.indicators.epsilon",
        "pymoo.indicators.hv",
        "pymoo.indicators.hv.approximate",
        "pymoo.indicators.igd",
        "pymoo.indicators.igd_plus",
        "pymoo.util.nds.non_dominated_sorting",
    ),
    "deap": ("deap.benchmarks.tools", "deap.tools.indicator"),
    "jmetal": (
        "jmetal.core.quality_indicator",
        "jmetal.util.archive",
        "jmetal.util.density_estimator",
        "jmetal.util.solution",
    ),
}


class Acceleration:
    """`switched` names what was replaced. `restore`, or the end of a `with` block, undoes it."""

    def __init__(self, changes: list[tuple[ModuleType, str, Any]]) -> None:
        self._changes = changes
        self.switched = sorted(f"{module.__name__}.{name}" for module, name, _ in changes)

    def restore(self) -> None:
        while self._changes:
            setattr(*self._changes.pop())

    def __enter__(self) -> "Acceleration":
        return self

    def __exit__(self, *error: object) -> None:
        self.restore()

    def __repr__(self) -> str:
        return f"<Acceleration of {', '.join(self.switched) or 'nothing'}>"


def accelerate(*frameworks: str) -> Acceleration:
    """Switch "pymoo", "deap" and "jmetal", or those named, where they are installed.

    Only the frameworks' own references change: moocore itself, and other users of it, do not.
    """
    from pyindicators.compat import moocore as ours

    users = [
        name
        for framework in frameworks or _USERS
        for name in look_up("framework", framework, _USERS)
    ]
    packages = {
        package for package in {name.partition(".")[0] for name in users} if find_spec(package)
    }
    if not packages or not find_spec("moocore"):
        return Acceleration([])
    for name in users:
        if name.partition(".")[0] in packages and find_spec(name):
            import_module(name)
    theirs = import_module("moocore")
    stand_in = ModuleType("moocore")
    vars(stand_in).update(vars(theirs), **{name: getattr(ours, name) for name in ours.__all__})
    swaps = {
        id(getattr(theirs, name)): getattr(ours, name)
        for name in ours.__all__
        if hasattr(theirs, name)
    }
    swaps[id(theirs)] = stand_in
    changes = [
        (module, name, value)
        for path, module in list(sys.modules.items())
        if path.partition(".")[0] in packages and module is not None
        for name, value in vars(module).items()
        if id(value) in swaps
    ]
    for module, name, value in changes:
        setattr(module, name, swaps[id(value)])
    return Acceleration(changes)
