"""What is stored along with points: an ordinary array if that changes nothing, else objects."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

Items: TypeAlias = np.ndarray[Any, Any]


def as_sequence(X: Any, count: int) -> Sequence[Any] | Items:
    """One item for each of `count` rows."""
    items = X if isinstance(X, list | tuple) else np.asarray(X)
    scalar = isinstance(X, Mapping) or (isinstance(items, np.ndarray) and not items.ndim)
    if scalar or len(items) != count:
        raise ValueError(f"X must have one item for each of the {count} rows of F")
    return items


def as_array(items: Sequence[Any]) -> Items:
    """Numbers, strings, arrays or lists of numbers are stacked, if all are of one kind."""
    kinds = {_kind(item) for item in items}
    if len(kinds) == 1 and None not in kinds:
        try:
            stacked = np.array(items)
        except ValueError:
            return _objects(items)
        if not isinstance(items[0], list | int | str) or stacked.tolist() == list(items):
            return stacked
    return _objects(items)


def joined(first: Items, second: Items) -> Items:
    kinds = {first.dtype.kind, second.dtype.kind}
    if first.shape[1:] == second.shape[1:] and (len(kinds) == 1 or kinds <= set("biufc")):
        both = np.concatenate([first, second])
        if len(kinds) == 1 or np.abs(both).max(initial=0) < 2**53:
            return both
    return _objects([*_listed(first), *_listed(second)])


def _listed(items: Items) -> list[Any]:
    return list(items.tolist() if items.dtype.kind in "biufcU" else items)


def _kind(item: Any) -> object:
    if isinstance(item, float):
        return float
    if type(item) is np.ndarray or isinstance(item, np.generic):
        return item.shape, "f" if item.dtype.kind in "iu" and item.ndim else item.dtype.kind
    return type(item) if type(item) in (bool, int, str, list) else None


def _objects(items: Sequence[Any]) -> Items:
    return np.fromiter(items, dtype=object, count=len(items))
