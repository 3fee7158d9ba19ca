"""Decides which columns are objectives and which tell sets apart, and says what it assumed."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from pyindicators._names import unknown_name
from pyindicators._types import Floats
from pyindicators.io.cells import is_missing
from pyindicators.io.sources import ReadError
from pyindicators.io.table import Table

Columns = str | int | Sequence[str | int]

_SUFFIX = r"(?:[ _.-]?(?:id|no|nr|num|number|index))?"
_RUN = re.compile(
    rf"(?:set|run|seed|rep|replicat\w+|repetition|gen|generation|algorithm|algo){_SUFFIX}"
)
_INDEX = re.compile(
    rf"(?:index|idx|id|no\.?|nr\.?|#|row|point|solution|trial|number|unnamed: 0){_SUFFIX}"
)
_QUANTITY = re.compile(r"[^\w\s]{0,2}\s?[-+(]?[0-9][0-9.,]*\)?\s?(?:[^\w\s]|[a-zA-Z]{1,3})?")
_SUMMARY = re.compile(r"(?:grand )?total|sum|mean|average|median|min|max|std")


def fronts_of(
    table: Table, columns: Columns | None, set_column: Columns | None, notes: list[str]
) -> list[Floats]:
    layout = table.layout
    keys = None if set_column is None else positions(set_column, layout.names, layout.width)
    chosen = None if columns is None else positions(columns, layout.names, layout.width)
    if keys is None:
        keys = [
            k
            for k in range(layout.width)
            if _RUN.fullmatch(_name(table, k)) and k not in (chosen or ())
        ]
        if keys and [_name(table, k) for k in keys] != ["set"]:
            notes.append(
                f"sets are told apart by {_titles(table, keys)}; set_column (--set-column) changes "
                "that"
            )
    if chosen is None:
        chosen = [
            k for k in range(layout.width) if k not in keys and _is_objective(table, k, notes)
        ]
    if not chosen:
        raise ReadError("no column is left to be an objective")
    values = table.numbers(chosen)
    if columns is None and not layout.has_header:
        _doubt_counters(values, notes)
    if keys:
        groups: dict[object, list[int]] = {}
        for row, key in enumerate(zip(*map(table.labels, keys), strict=True)):
            if "" in key:
                raise ReadError(
                    f"{_titles(table, keys)} must name a set in every row", table.lines[row]
                )
            groups.setdefault(key, []).append(row)
        return [values[rows] for rows in groups.values()]
    if set_column is not None or (layout.has_header and layout.delimiter != " "):
        return [values]
    if table.breaks and (layout.has_header or 2 < len(values) == len(table.breaks) + 1):
        notes.append(
            f"blank or comment lines split its {len(values)} rows into {len(table.breaks) + 1} sets"
        )
    return [values[start:end] for start, end in pairwise([0, *table.breaks, len(values)])]


def positions(columns: Columns, names: list[str] | None, width: int) -> list[int]:
    """A name is looked up first; digits that name no column are a position."""
    found = []
    for column in [columns] if isinstance(columns, str | int | np.integer) else columns:
        if isinstance(column, str) and names and column in names:
            if names.count(column) > 1:
                raise ReadError(f"two columns are named {column!r}; give a position")
            found.append(names.index(column))
        elif not re.fullmatch("-?[0-9]{1,9}", str(column)):
            cause = (
                unknown_name("column", column, names)
                if names
                else f"no header names a column {column!r}"
            )
            raise ReadError(str(cause))
        elif not -width <= int(column) < width:
            raise ReadError(f"there is no column {column}: positions run from 0 to {width - 1}")
        else:
            found.append(int(column) % width)
    return found


def _name(table: Table, column: int) -> str:
    return table.layout.names[column].lower() if table.layout.names else "?"


def _titles(table: Table, columns: list[int]) -> str:
    return "column " + " and ".join(map(table.title, columns))


def _is_objective(table: Table, column: int, notes: list[str]) -> bool:
    name, title = _name(table, column), table.title(column)
    if table.is_text(column):
        labels = [str(label) for label in table.labels(column)]
        if not any(labels):
            if name not in ("", "?"):
                notes.append(f"column {title} is empty, and is left out")
            return False
        for line, label in zip(table.lines, labels, strict=True):
            if _SUMMARY.fullmatch(label.lower()):
                raise ReadError(
                    f"{label!r} looks like a summary row; remove it, or give columns (--columns)",
                    line,
                )
        # Such a column is more likely a spoilt objective than a label, so it gets an error.
        if all(is_missing(label) or _QUANTITY.fullmatch(label) for label in labels):
            return True
        notes.append(f"column {title} holds text, and is left out")
        return False
    if _INDEX.fullmatch(name) or _RUN.fullmatch(name) or (name == "" and column == 0):
        notes.append(
            f"column {title} is taken for an index, and left out; columns (--columns) changes that"
        )
        return False
    if table.layout.has_header and column == 0 and _counts_rows(table.labels(0)):
        notes.append(
            f"column {title} counts the rows, yet is read as an objective; columns (--columns) "
            "changes that"
        )
    return True


def _counts_rows(labels: Sequence[str] | Sequence[float]) -> bool:
    return len(labels) > 3 and any(
        all(label in (count, str(count)) for count, label in enumerate(labels, first))
        for first in (0, 1)
    )


def _doubt_counters(values: Floats, notes: list[str]) -> None:
    """Without a header there is only the pattern to go by, so the column stays."""
    if len(values) < 4 or values.shape[1] < 3 or np.isinf(values[:, [0, -1]]).any():
        return
    for column in (0, values.shape[1] - 1):
        counter = values[:, column]
        if counter[0] in (0, 1) and counter[-1] > counter[0]:
            with np.errstate(over="ignore"):
                counts = (np.isin(np.diff(counter), (0, 1)) | (counter[1:] == counter[0])).all()
            if counts and (len(values) > 9 or (values != np.floor(values)).any()):
                notes.append(
                    f"column {column} looks like an index or a run number, yet is read as an "
                    "objective; columns (--columns) changes that"
                )
