"""Rows of results as CSV or as aligned text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

# A sign before a quantity, or dashes alone, call nothing and refer to no cell.
_FORMULA = re.compile(
    r"\s*(?:[=@]|(?!-+$|[-+](?i:inf|infinity|nan)$|[-+][0-9.,][\w .,%:/-]*$)[-+])"
)
_SIGNED_EXPONENT = re.compile(r"(?<=[0-9.][eEdD])\+")
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def as_csv(rows: Iterable[Sequence[object]], delimiter: str = ",", guarded: bool = True) -> str:
    """If `guarded`, text that a spreadsheet would run as a formula gets an apostrophe in front."""
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter, lineterminator="\n").writerows(
        [_inert(cell) if guarded and isinstance(cell, str) else cell for cell in row]
        for row in rows
    )
    return buffer.getvalue()


def as_words(rows: Iterable[Sequence[object]]) -> str:
    """Cells between blanks, in quotes if they are empty or hold one."""
    words = ([printable("" if cell is None else str(cell)) for cell in row] for row in rows)
    return "".join(" ".join(map(_quoted, row)) + "\n" for row in words)


def aligned(rows: Sequence[Sequence[str]]) -> str:
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "".join("  ".join(map(str.ljust, row, widths)).rstrip() + "\n" for row in cells)


def printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def without_controls(text: str) -> str:
    """Tabs and line feeds stay."""
    return _CONTROL.sub(" ", text)


def _inert(cell: str) -> str:
    cell = without_controls(cell)
    return f"'{cell}" if _FORMULA.match(_SIGNED_EXPONENT.sub("", cell)) else cell


def _quoted(word: str) -> str:
    return word if re.fullmatch(r'[^\s"]+', word) else '"' + word.replace('"', '""') + '"'
