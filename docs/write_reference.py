"""python docs/write_reference.py: writes reference.md beside it, from the public docstrings."""

import inspect
import pkgutil
import re
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

import pyindicators.compat

PAGE = Path(__file__).with_name("reference.md")
MODULES = [
    "pyindicators",
    "pyindicators.plot",
    "pyindicators.study",
    "pyindicators.study.statistics",
    "pyindicators.compat",
    *(
        f"pyindicators.compat.{found.name}"
        for found in pkgutil.iter_modules(pyindicators.compat.__path__)
        if not found.name.startswith("_")
    ),
]


class _Elided:
    def __repr__(self) -> str:
        return "..."


def _parameters(thing: Any) -> str:
    """Without annotations or objects, whose printed forms differ from one Python to the next."""
    try:
        found = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return ""
    plain = (type(None), bool, int, float, str, tuple)
    shown = [
        one.replace(
            annotation=one.empty,
            default=one.default
            if one.default is one.empty or isinstance(one.default, plain)
            else _Elided(),
        )
        for one in found
        if one.name != "self"
    ]
    return str(inspect.Signature(shown))


def _is_ours(thing: Any) -> bool:
    return getattr(thing, "__module__", "").startswith("pyindicators")


def description(thing: Any) -> str:
    """Its own docstring as Markdown; not one that is inherited, or made up by `dataclass`."""
    text = inspect.cleandoc(thing.__doc__ or "")
    if text.startswith(getattr(thing, "__name__", "") + "("):
        return ""
    return re.sub(r"(?m)^>>> .*(?:\n.+)*", lambda found: f"```pycon\n{found[0]}\n```", text)


def _members(kind: type) -> Iterator[str]:
    """Those that a public base class has are listed there."""
    for base in kind.__mro__:
        if base is not kind and base.__name__ in pyindicators.__all__:
            yield f"It also has the members of `{base.__name__}`.\n"
            return
        for name, member in vars(base).items() if _is_ours(base) else ():
            if name.startswith("_") or inspect.getattr_static(kind, name) is not member:
                continue
            if inspect.isroutine(member) or isinstance(member, property):
                member = getattr(kind, name)
                call = _parameters(member) if callable(member) else ""
                yield f"#### `{kind.__name__}.{name}{call}`\n\n{description(member)}\n"


def _section(path: str) -> Iterator[str]:
    module = import_module(path)
    yield f"## {path}\n\n{description(module)}\n"
    for name in sorted(module.__all__, key=lambda name: (name.lower(), name)):
        thing = getattr(module, name)
        yield f"### {name}\n\n```python\n{name}{_parameters(thing)}\n```\n\n{description(thing)}\n"
        if inspect.isclass(thing):
            yield from _members(thing)


def page() -> str:
    parts = [
        "# Reference\n\nEvery public name. `make reference` writes this from the docstrings.\n"
    ]
    parts += [part for path in MODULES for part in _section(path)]
    return re.sub(r"\n{3,}", "\n\n", "\n".join(parts)).rstrip() + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
