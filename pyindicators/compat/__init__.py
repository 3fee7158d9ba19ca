"""Other frameworks' interfaces on these kernels. Each module imports its framework only when used."""

from importlib import import_module

from pyindicators.compat._accelerate import Acceleration, accelerate

__all__ = ["Acceleration", "accelerate"]

_MODULES = ("deap", "jmetal", "moocore", "optuna", "platypus", "pygmo", "pymoo")


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return import_module(f"{__name__}.{name}")
