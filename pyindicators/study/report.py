"""A stored study as tables and figures."""

import os

from pyindicators._files import PathLike, check_writable, replacing
from pyindicators._names import unknown_name
from pyindicators.io.records import as_csv
from pyindicators.study import markup
from pyindicators.study.results import Results
from pyindicators.study.tables import Analysis

FORMATS = {"table": ".txt", "csv": ".csv", "markdown": ".md", "latex": ".tex", "html": ".html"}
_MAX_FAILURES_SHOWN = 10


def report(
    folder: PathLike,
    format: str | None = None,
    *,
    out: PathLike | None = None,
    statistic: str = "mean",
    correction: str = "holm",
    alpha: float = 0.05,
    similarity: bool = False,
) -> str:
    """The report as "table", "csv", "markdown", "latex" or "html"; also written to `out`, if given.

    The format defaults to what the suffix of `out` says. `statistic` is "mean" or "median".
    `similarity` adds each algorithm's Hausdorff similarity to the first.
    """
    suffix = os.path.splitext(out or "")[1].lower()
    format = format or next((name for name in FORMATS if FORMATS[name] == suffix), "table")
    if format not in FORMATS:
        raise unknown_name("format", format, FORMATS)
    if out is not None:
        check_writable(out)
    results = Results(folder)
    if format == "csv":
        header = [
            "algorithm",
            "problem",
            "n_obj",
            "seed",
            "n_evals",
            "seconds",
            *results.indicators,
        ]
        text = as_csv(
            [header, *([record.get(key) for key in header] for record in results.records())]
        )
    else:
        text = _document(Analysis(results, statistic, correction, alpha, similarity), format)
    if out is not None:
        with replacing(out) as stream:
            stream.write(text.encode())
    return text


def _document(analysis: Analysis, format: str) -> str:
    results, notes = analysis.results, []
    if results.missing:
        notes.append(
            f"{results.missing} runs are missing, of which {len(results.failures)} failed."
        )
        notes += results.failures[:_MAX_FAILURES_SHOWN]
    if format != "html":
        write = {"table": markup.as_text, "markdown": markup.as_markdown, "latex": markup.as_latex}
        return write[format](analysis.tables, notes)
    from pyindicators.study.figures import MAX_INSTANCES, figures

    if len(results.instances) > MAX_INSTANCES:
        notes.append(f"Fronts and box plots are shown for the first {MAX_INSTANCES} problems.")
    return markup.as_html(analysis.tables, notes, figures(analysis))
