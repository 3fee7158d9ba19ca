"""Data frames, whose columns have the roles that they would have in a file."""

from typing import Any

import numpy as np

from pyindicators.io.sources import ReadError
from pyindicators.io.table import Table


def is_frame(source: object) -> bool:
    return hasattr(source, "columns") and hasattr(source, "shape")


def read_frame(frame: Any, decimal: str | None) -> Table:
    """Of pandas or Polars."""
    if not all(frame.shape):
        raise ReadError("it holds no rows of numbers")
    columns = [
        frame.iloc[:, k] if hasattr(frame, "iloc") else frame[name]
        for k, name in enumerate(frame.columns)
    ]
    if all(isinstance(name, int) for name in frame.columns):
        return Table([*map(_cells, columns)], decimal=decimal)
    return Table([*map(_cells, columns)], [*map(_name, frame.columns)], True, decimal=decimal)


def _cells(column: Any) -> Any:
    values = np.asarray(column)
    if values.dtype.kind in "iuf":
        return values
    cells = [cell.item() if isinstance(cell, np.number) else cell for cell in column]
    return [None if str(cell) in ("<NA>", "NaT") else cell for cell in cells]


def _name(stored: object) -> str:
    parts = stored if isinstance(stored, tuple) else (stored,)
    return "_".join(filter(None, map(str, parts))).strip()
