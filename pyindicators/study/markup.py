"""Tables as terminal text, Markdown, LaTeX and HTML. Names stay text in each."""

import base64
import html
import re
import unicodedata
from collections.abc import Iterable

from pyindicators.io.records import aligned, printable
from pyindicators.study.tables import Entry, Table

_LATEX = {
    **{letter: "\\" + letter for letter in "#$%&_{}"},
    **{letter: f"{{{letter}}}" for letter in "[]*-"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\`{}",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "µ": r"$\mu$",
}
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lamda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lamda Xi Pi Sigma Phi Psi Omega"
)
_LATEX |= {
    unicodedata.lookup(
        f"GREEK {'SMALL' if name.islower() else 'CAPITAL'} LETTER {name}"
    ): f"$\\{name.replace('amda', 'ambda')}$"
    for name in _GREEK.split()
}
_ACCENTS = {
    "\u0300": "`",
    "\u0301": "'",
    "\u0302": "^",
    "\u0303": "~",
    "\u0308": '"',
    "\u030c": "v",
    "\u0327": "c",
}
_STYLE = """
body { font: 15px/1.4 system-ui, sans-serif; margin: 2em; color: #222; background: #fff }
h2 { font-size: 1.1em; margin-top: 2em } p { color: #555 } .wide { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; white-space: nowrap }
th, td { padding: .25em .7em; border-bottom: 1px solid #ddd; text-align: left }
.place1 { background: #bcd } .place2 { background: #e6edf3 } img { max-width: 100%; height: auto }
figure { display: inline-block; margin: .5em; vertical-align: top; max-width: 30em }
"""


def as_text(tables: list[Table], notes: list[str]) -> str:
    def cell(entry: Entry) -> str:
        return entry.text + ("", " [1]", " [2]")[entry.place] + " #" * entry.beaten

    parts = [
        _lines([table.title])
        + aligned([table.header, *([*map(cell, row)] for row in table.rows)])
        + _lines(table.notes)
        for table in tables
    ]
    return "\n".join([*parts, _lines(notes)] if notes else parts)


def as_markdown(tables: list[Table], notes: list[str]) -> str:
    def text(words: str) -> str:
        return re.sub(r"([\\`*_\[\]|$~#])", r"\\\1", html.escape(printable(words), quote=False))

    def cell(entry: Entry) -> str:
        stress = ("", "**", "*")[entry.place]
        return f"{stress}{text(entry.text)}{stress}" + " \\#" * entry.beaten

    lines = []
    for table in tables:
        rows = [
            map(text, table.header),
            ["---"] * len(table.header),
            *(map(cell, row) for row in table.rows),
        ]
        lines += [f"## {text(table.title)}", "", *(f"| {' | '.join(row)} |" for row in rows), ""]
        lines += [f"{text(note)}\n" for note in table.notes]
    return "\n".join([*lines, *(f"{text(note)}\n" for note in notes)])


def as_latex(tables: list[Table], notes: list[str]) -> str:
    """A whole document. Each table is a float of at most 40 rows, ready to be copied out."""

    def cell(entry: Entry) -> str:
        shade = ("", r"\cellcolor[gray]{0.7}", r"\cellcolor[gray]{0.9}")[entry.place]
        return (
            shade + re.sub(r"(?<=[0-9]e)\{-\}", "-", _latex(entry.text)) + r"$^{\#}$" * entry.beaten
        )

    lines = [
        r"\documentclass{article}",
        r"\usepackage[margin=2cm]{geometry}",
        r"\usepackage{graphicx,colortbl}",
        r"\newsavebox{\results}",
        r"\begin{document}",
    ]
    for table in tables:
        for first in range(0, len(table.rows), 40):
            lines += [
                r"\begin{table}[p]\centering",
                rf"\caption{{{_latex(' '.join([table.title + '.', *table.notes]))}}}",
                rf"\sbox{{\results}}{{\begin{{tabular}}{{{'l' * len(table.header)}}}\hline",
                " & ".join(map(_latex, table.header)) + r" \\ \hline",
                *(" & ".join(map(cell, row)) + r" \\" for row in table.rows[first : first + 40]),
                r"\hline\end{tabular}}",
                r"\ifdim\wd\results>\textwidth\resizebox{\textwidth}{!}{\usebox{\results}}\else\usebox{\results}\fi",
                r"\end{table}\clearpage",
            ]
    return _lines([*lines, *(_latex(note) + r"\par" for note in notes), r"\end{document}"])


def as_html(
    tables: list[Table], notes: list[str], figures: Iterable[tuple[str, list[tuple[str, bytes]]]]
) -> str:
    def cell(entry: Entry) -> str:
        shade = f' class="place{entry.place}"' if entry.place else ""
        return f"<td{shade}>{html.escape(entry.text)}{'<sup>#</sup>' * entry.beaten}</td>"

    lines = [
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8"><title>Study report</title>',
        '<meta name="viewport" content="width=device-width">',
        f"<style>{_STYLE}</style></head><body><h1>Study report</h1>",
    ]
    lines += [f"<p>{html.escape(note)}</p>" for note in notes]
    for table in tables:
        lines.append(f'<h2>{html.escape(table.title)}</h2><div class="wide"><table>')
        lines.append(
            f"<tr>{''.join(f'<th>{html.escape(name)}</th>' for name in table.header)}</tr>"
        )
        lines += [f"<tr>{''.join(map(cell, row))}</tr>" for row in table.rows]
        lines += ["</table></div>", *(f"<p>{html.escape(note)}</p>" for note in table.notes)]
    for title, pictures in figures:
        lines.append(f"<h2>{html.escape(title)}</h2>")
        for caption, png in pictures:
            source, words = base64.b64encode(png).decode(), html.escape(caption)
            lines.append(
                f'<figure><img alt="{words}" '
                f'src="data:image/png;base64,{source}"><figcaption>{words}</figcaption></figure>'
            )
    return "\n".join([*lines, "</body></html>\n"])


def _lines(lines: Iterable[str]) -> str:
    return "".join(f"{printable(line)}\n" for line in lines)


def _latex(words: str) -> str:
    return "".join(
        _LATEX.get(letter) or _latex_letter(letter)
        for letter in unicodedata.normalize("NFC", printable(words))
    )


def _latex_letter(letter: str) -> str:
    """What plain LaTeX has no glyph for is shown by its code, so that the file still compiles."""
    base, *accents = list(unicodedata.normalize("NFD", letter))
    if letter.isascii():
        return letter
    if base.isascii() and base.isalpha() and len(accents) == 1 and accents[0] in _ACCENTS:
        return f"\\{_ACCENTS[accents[0]]}{{{base}}}"
    return f"(U+{ord(letter):04X})"
