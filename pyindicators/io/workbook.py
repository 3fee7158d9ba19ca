"""Excel's .xlsx files, through openpyxl."""

import io
import math
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

from pyindicators._extras import require
from pyindicators.io.records import without_controls

_MAX_ROWS, _MAX_COLUMNS, _MAX_TEXT = 2**20, 2**14, 2**15 - 1


def workbook_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    openpyxl, body = require("openpyxl", "xlsx"), list(rows)
    if len(body) >= _MAX_ROWS or len(header) > _MAX_COLUMNS:
        raise ValueError(
            f"a sheet holds {_MAX_ROWS:,} rows of {_MAX_COLUMNS:,} cells at most; use .csv"
        )
    if any(isinstance(value, str) and len(value) > _MAX_TEXT for row in body for value in row):
        raise ValueError(f"a cell of a sheet holds {_MAX_TEXT:,} characters at most; use .csv")
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("Sheet1")

    def cell(value: Any) -> Any:
        if getattr(value, "tzinfo", None) is None and hasattr(value, "isoformat"):
            return value
        if value is None or isinstance(value, bool):
            return value
        # Left to itself, openpyxl rounds to 16 digits and takes text such as =A1 for a formula.
        made = openpyxl.cell.WriteOnlyCell(sheet, without_controls(str(value)))
        made.data_type = "n" if isinstance(value, int | float) and math.isfinite(value) else "s"
        return made

    for row in chain([header], body):
        sheet.append([cell(value) for value in row])
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()
