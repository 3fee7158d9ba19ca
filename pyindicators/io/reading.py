"""Fronts from files, as people save them."""

import warnings

from pyindicators._core.support import as_count
from pyindicators._types import Floats
from pyindicators.io.arrays import NPY, ZIP, read_arrays
from pyindicators.io.roles import Columns, fronts_of, positions
from pyindicators.io.sources import ReadError, Source, as_utf8, load, name_of
from pyindicators.io.table import read_table


def read_fronts(
    path: Source,
    *,
    columns: Columns | None = None,
    set_column: Columns | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    max_bytes: int | None = None,
) -> list[Floats]:
    """The sets of points in a text table or a NumPy file, compressed or not; "-" is standard input.

    `columns` picks the objectives and `set_column` the columns that tell sets apart, by name or by
    position from 0. The rest is detected unless given. Whatever had to be assumed about a column
    is said in a warning, and a ValueError names the file, the line and the cause.

    >>> from io import StringIO
    >>> [front.tolist() for front in read_fronts(StringIO("1 2\\n3 4\\n\\n5 6\\n"))]
    [[[1.0, 2.0], [3.0, 4.0]], [[5.0, 6.0]]]
    """
    if delimiter not in (None, " ", "\t", ",", ";", "|", ":"):
        raise ValueError(
            f"delimiter must be a space, a tab or one of , ; | : and not {delimiter!r}"
        )
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}")
    max_bytes = None if max_bytes is None else as_count(max_bytes, "max_bytes")
    notes: list[str] = []
    try:
        content = load(path, max_bytes)
        if not content.startswith((NPY, ZIP)):
            table = read_table(as_utf8(content, encoding), delimiter, decimal, header)
            fronts = fronts_of(table, columns, set_column, notes)
        elif set_column is not None:
            raise ReadError("set_column is for text tables; a NumPy file holds one matrix a set")
        else:
            fronts = read_arrays(content, max_bytes)
            if columns is not None:
                fronts = [
                    front.take(positions(columns, None, front.shape[1]), 1) for front in fronts
                ]
    except ReadError as error:
        place = "" if error.line is None else f", line {error.line}"
        raise ValueError(f"{name_of(path)}{place}: {error}") from None
    for note in notes:
        warnings.warn(f"{name_of(path)}: {note}", stacklevel=2)
    return fronts
