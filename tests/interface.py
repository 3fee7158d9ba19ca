"""Describes the public interface. To record a release: python tests/interface.py > FILE.json"""

import inspect
import json
import pkgutil
from importlib import import_module

import click

import pyindicators
import pyindicators.cli


def parameters(function):
    """Each parameter as "name kind default", or None where Python cannot tell."""
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    plain = (type(None), bool, int, float, str, tuple)
    described = []
    for one in found:
        default = repr(one.default) if isinstance(one.default, plain) else "..."
        required = one.default is one.empty
        described.append(f"{one.name} {one.kind.name} {'required' if required else default}")
    return described


def _members(kind):
    """Those that this package defines, and not another framework's base class."""
    ours = [base for base in kind.__mro__ if base.__module__.startswith("pyindicators")]
    names = {name for base in ours for name in (*vars(base), *inspect.get_annotations(base))}
    return sorted(name for name in names if name == "__call__" or not name.startswith("_"))


def names():
    compat = import_module("pyindicators.compat")
    frameworks = [info.name for info in pkgutil.iter_modules(compat.__path__)]
    modules = ["", ".plot", ".study", ".study.statistics", ".compat"]
    modules += [f".compat.{name}" for name in frameworks if not name.startswith("_")]
    found = {}
    for path in modules:
        try:
            module = import_module(f"pyindicators{path}")
        except ImportError:  # its framework is not installed
            continue
        for name in getattr(module, "__all__", ()):
            thing = getattr(module, name)
            found[f"{path}.{name}"] = parameters(thing)
            for member in _members(thing) if inspect.isclass(thing) else ():
                method = getattr(thing, member, None)
                known = parameters(method) if inspect.isroutine(method) else None
                found[f"{path}.{name}.{member}"] = known
    return found


def commands():
    group = vars(pyindicators.cli)["_group"]
    context = click.Context(group)
    return {
        name: sorted(
            flag
            for option in group.get_command(context, name).params
            if isinstance(option, click.Option)
            for flag in (*option.opts, *option.secondary_opts)
        )
        for name in group.list_commands(context)
    }


if __name__ == "__main__":
    entries = {**names(), **commands()}.items()
    print("{", ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in entries), "}", sep="\n")
