"""Lines into cells, and cells into numbers."""

import math
import re
from collections.abc import Iterable

from pyindicators.io.sources import ReadError

SKIP_ADVICE = "skip_incomplete (--skip-incomplete) leaves out such rows"
# Stands for a line end within quotes. No text that is read holds one of its own.
FOLDED_LINE_END = "\0"

_GROUPED = r"[1-9][0-9]{0,2}(?:%s[0-9]{3})+"
_EXPONENT = r"(?:[eEdD][+-]?[0-9]+)?"
_SPACERS = "[ '\u2019\u00a0\u202f\u2009]"
_PLAIN = {
    mark: re.compile(
        rf"[+-]?(?:(?:[0-9]+(?:[{mark}][0-9]*)?|[{mark}][0-9]+){_EXPONENT}|(?i:inf|infinity))",
        re.ASCII,
    )
    for mark in ".,"
}
_WITH_GROUPS = {
    mark: re.compile(rf"[+-]?{_GROUPED % f'(?:[{other}]|{_SPACERS})'}(?:[{mark}][0-9]*)?")
    for mark, other in (".,", ",.")
}
_MISSING = re.compile(
    r"(?i:[+-]?nan(?:\(ind\))?|<na>|n/?a|null|none|-+|\?|#(?:n/a|div/0!|value!|ref!|num!|name\?|#+))?"
)
_ERROR_VALUE = re.compile(r"#(?:N/A|DIV/0!|VALUE!|REF!|NUM!|NAME\?|##+(?=[,;\t ]+[-+]?[0-9]))")
_TO_ASCII = str.maketrans("−＋－．０１２３４５６７８９", "-+-.0123456789")
_BLANK_CELL = re.compile(r'"((?:[^"]|"")*+)"|([^ \t\f\v\u00a0]+)')


def is_comment(line: str) -> bool:
    text = line.lstrip().removeprefix('"')
    return text.startswith(("#", "%", "//")) and not _ERROR_VALUE.match(text)


def split(line: str, delimiter: str) -> list[str]:
    return [tidy(cell) for cell in as_typed(line, delimiter)]


def tidy(cell: str) -> str:
    return cell.strip() if cell.isascii() else cell.strip().translate(_TO_ASCII)


def as_typed(line: str, delimiter: str) -> list[str]:
    """A delimiter of " " stands for any run of blanks. A comment may end the line."""
    if '"' not in line:
        if "#" in line:
            line = _without_comment(line, delimiter)
        return line.split() if delimiter == " " else line.split(delimiter)
    line = line.replace(FOLDED_LINE_END, "\n")
    if delimiter == " ":
        return [quoted.replace('""', '"') or bare for quoted, bare in _BLANK_CELL.findall(line)]
    import csv

    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return [line]


def _without_comment(line: str, delimiter: str) -> str:
    """Between delimiters, "design # 3" is a label: a comment follows a number, or a header."""
    for mark in re.finditer(r"[ \t]#(?: |$)", line):
        before = line[: mark.start()]
        *others, last = map(tidy, before.split(delimiter))
        is_header = not any(map(is_number, others)) and delimiter not in line[mark.end() :]
        if delimiter == " " or not last or is_number(last) or is_header:
            return before
    return line


def is_number(cell: str) -> bool:
    """With either decimal mark."""
    return any(form[mark].fullmatch(cell) for form in (_PLAIN, _WITH_GROUPS) for mark in ".,")


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell))


def decimal_mark(cells: Iterable[tuple[int | None, str]]) -> tuple[str, bool]:
    """The mark that these numbered cells prove, and whether they prove that digits are grouped."""
    proofs: dict[str, tuple[int | None, str]] = {}
    doubtful, grouped = None, False
    for line, cell in cells:
        if "," not in cell and ("." in proofs or "." not in cell) and not re.search(_SPACERS, cell):
            continue
        fits = [
            mark
            for mark in ".,"
            if _PLAIN[mark].fullmatch(cell) or _WITH_GROUPS[mark].fullmatch(cell)
        ]
        grouped |= bool(fits) and not any(_PLAIN[mark].fullmatch(cell) for mark in ".,")
        if len(fits) == 1:
            proofs.setdefault(fits[0], (line, cell))
        elif fits and "," in cell:
            doubtful = doubtful or (line, cell)
    if len(proofs) == 2:
        (_, first), (line, second) = proofs.values()
        raise ReadError(f"{second!r} has another decimal mark than {first!r}", line)
    if doubtful and not proofs:
        raise ReadError(
            f"the comma in {doubtful[1]!r} may mark decimals or thousands; say which is the "
            "decimal mark with decimal (--decimal)",
            doubtful[0],
        )
    return next(iter(proofs), "."), grouped


def to_number(cell: str, mark: str, grouped: bool) -> float:
    """NaN if the cell is not a number that a double can hold."""
    if not _PLAIN[mark].fullmatch(cell):
        if not (grouped and _WITH_GROUPS[mark].fullmatch(cell)):
            return math.nan
        cell = re.sub(rf"[^-0-9{mark}]", "", cell)
    value = float(cell.replace(",", ".").lower().replace("d", "e"))
    return math.nan if math.isinf(value) and "n" not in cell.lower() else value
