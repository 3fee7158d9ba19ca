"""Text into a table: at once if it is plain numbers, and otherwise cell by cell."""

import re
from dataclasses import dataclass, field

import numpy as np

from pyindicators._core.text import read_rows
from pyindicators._types import Floats
from pyindicators.io import cells
from pyindicators.io.layout import Layout, find_layout
from pyindicators.io.sources import ReadError

_SAMPLE_LINES = 200
_MAX_LINE = 1_000_000


@dataclass
class Table:
    """`breaks` are the rows that follow a blank or comment line.

    A plain table has `values`; any other has the `rows` of cells, and the `lines` that they are on.
    """

    layout: Layout
    breaks: list[int]
    decimal: str | None = None
    values: Floats | None = None
    rows: list[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)

    def labels(self, column: int) -> list[str] | list[float]:
        if self.values is None:
            return [row[column] for row in self.rows]
        return list(self.values[:, column].tolist())

    def is_text(self, column: int) -> bool:
        return self.values is None and not any(cells.is_number(row[column]) for row in self.rows)

    def numbers(self, columns: list[int]) -> Floats:
        if self.values is not None:
            whole = columns == list(range(self.layout.width))
            return self.values if whole else np.ascontiguousarray(self.values[:, columns])
        numbered = (
            (line, row[k]) for line, row in zip(self.lines, self.rows, strict=True) for k in columns
        )
        mark, grouped = (self.decimal, True) if self.decimal else cells.decimal_mark(numbered)
        values = np.array(
            [[cells.to_number(row[k], mark, grouped) for k in columns] for row in self.rows]
        )
        for i, j in np.argwhere(np.isnan(values))[:1]:
            cell = self.rows[i][columns[j]]
            found = f"holds {cell[:40]!r}, which is not a usable number" if cell else "is empty"
            raise ReadError(f"column {self.title(columns[j])} {found}", self.lines[i])
        return values

    def title(self, column: int) -> str:
        names = self.layout.names
        return repr(names[column]) if names and names[column] else str(column)


def read_table(
    text: bytes, delimiter: str | None, decimal: str | None, header: bool | None
) -> Table:
    head, ends = _head(text)
    layout = find_layout(head, delimiter, header)
    start = ends[layout.first_row]
    sample = [
        (i + 1, cell)
        for i, line in enumerate(head)
        if i >= layout.first_row and not cells.is_comment(line)
        for cell in cells.split(line, layout.delimiter)
    ]
    try:
        mark = decimal or cells.decimal_mark(sample)[0]
    except ReadError:
        mark = "."
    code = 0 if layout.delimiter == " " else ord(layout.delimiter)
    plain = (
        None if mark == layout.delimiter else read_rows(text, start, layout.width, code, ord(mark))
    )
    table = (
        Table(layout, plain[1], values=plain[0])
        if plain
        else _by_cells(text[start:], layout, decimal)
    )
    if not table.rows and (table.values is None or not len(table.values)):
        raise ReadError("it holds no rows of numbers")
    return table


def _head(text: bytes) -> tuple[list[str], list[int]]:
    """Enough lines to see the layout, and the offset at which each one begins."""
    lines: list[str] = []
    starts, counted = [0], 0
    while counted < _SAMPLE_LINES and starts[-1] < len(text):
        if len(lines) > 100 * _SAMPLE_LINES and not counted:
            raise ReadError(f"its first {len(lines) - 1:,} lines hold no row of numbers")
        end = text.find(b"\n", starts[-1])
        end = len(text) if end < 0 else end
        if end - starts[-1] > _MAX_LINE:
            raise ReadError(f"the line is longer than {_MAX_LINE:,} bytes", len(lines) + 1)
        lines.append(text[starts[-1] : end].decode())
        starts.append(min(end + 1, len(text)))
        counted += counted > 0 or (
            bool(re.search("[0-9]", lines[-1])) and not cells.is_comment(lines[-1])
        )
    return lines, starts


def _by_cells(body: bytes, layout: Layout, decimal: str | None) -> Table:
    table, after_gap = Table(layout, [], decimal), False
    for number, line in enumerate(body.decode().split("\n"), layout.first_row + 1):
        row = [] if cells.is_comment(line) else cells.split(line, layout.delimiter)
        if not any(row):
            after_gap = True
            continue
        # Rows may differ in how many delimiters trail them.
        while len(row) > layout.width and not row[-1]:
            row.pop()
        if layout.delimiter != " ":
            row += [""] * (layout.width - len(row))
        if len(row) != layout.width:
            raise ReadError(
                f"this row has {len(row)} cells, but others have {layout.width}", number
            )
        if after_gap and table.rows:
            table.breaks.append(len(table.rows))
        table.rows.append(row)
        table.lines.append(number)
        after_gap = False
    return table
