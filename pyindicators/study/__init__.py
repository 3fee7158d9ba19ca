"""Studies: run a grid of algorithms, problems and seeds, keep every run, and report on it."""

from pyindicators.study import statistics
from pyindicators.study.compared import Comparison
from pyindicators.study.comparison import compare
from pyindicators.study.ranktests import Difference
from pyindicators.study.report import report
from pyindicators.study.results import Results, load
from pyindicators.study.runner import Summary, run

__all__ = [
    "Comparison",
    "Difference",
    "Results",
    "Summary",
    "compare",
    "load",
    "report",
    "run",
    "statistics",
]
