"""Parquet files, through pyarrow."""

import io
from collections.abc import Iterable, Sequence
from typing import Any

from pyindicators._extras import require


def parquet_bytes(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    arrow, buffer = require("pyarrow", "parquet"), io.BytesIO()

    def column(cells: Sequence[object]) -> Any:
        try:
            return arrow.array(cells)
        except (arrow.ArrowException, OverflowError):  # a column has one type
            return arrow.array([None if cell is None else str(cell) for cell in cells])

    columns = list(zip(*rows, strict=True)) or [()] * len(header)
    table = arrow.table([column(cells) for cells in columns], names=list(header))
    require("pyarrow.parquet", "parquet").write_table(table, buffer)
    return buffer.getvalue()
