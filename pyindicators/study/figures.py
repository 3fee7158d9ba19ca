"""The figures of the HTML report."""

from collections.abc import Iterator

import numpy as np

from pyindicators import plot
from pyindicators._types import Floats
from pyindicators.problems.registry import get_problem
from pyindicators.study.results import Results
from pyindicators.study.tables import Analysis

Pictures = list[tuple[str, bytes]]

# More would make the page too heavy to open; the tables are always whole.
MAX_INSTANCES, _MAX_HEAT_ROWS, _MAX_FRONTS = 24, 100, 6


def figures(analysis: Analysis) -> Iterator[tuple[str, Pictures]]:
    results = analysis.results
    if len(results.algorithms) > 1:
        yield "Overview", _overview(analysis)
    for problem, n_obj in results.instances[:MAX_INSTANCES]:
        if results._cells_of(problem, n_obj):
            yield f"{problem}, {n_obj} objectives", _of_instance(results, problem, n_obj)


def _overview(analysis: Analysis) -> Pictures:
    results, pictures = analysis.results, []
    rows = [f"{problem} ({n_obj})" for problem, n_obj in results.instances[:_MAX_HEAT_ROWS]]
    for indicator, ranks in analysis.ranks.items():
        ax = plot._offscreen(size=(5, 1.5 + 0.22 * len(rows)))
        plot.ranks(ranks[: len(rows)], rows, results.algorithms, ax=ax)
        pictures.append((f"Statistical ranks by {indicator}", plot._rendered(ax)))
    if analysis.taus is not None:
        ax = plot.correlations(analysis.taus, list(results.indicators), ax=plot._offscreen())
        pictures.append(("Kendall's tau between the indicators", plot._rendered(ax)))
    return pictures


def _of_instance(results: Results, problem: str, n_obj: int) -> Pictures:
    indicator = next(iter(results.indicators))
    samples = results.values(indicator, problem, n_obj)
    pictures = [
        (
            f"{indicator} over the runs",
            plot._rendered(plot.boxes(samples, indicator, ax=plot._offscreen())),
        )
    ]
    curves = {
        name: _aligned(found) for name in samples if (found := results.curves(name, problem, n_obj))
    }
    if curves:
        ax = plot.convergence(curves, results._tracked() or "", ax=plot._offscreen())
        if min(values.min() for _, values in curves.values()) > 0:
            ax.set_yscale("log")
        pictures.append(("Convergence: median and quartiles", plot._rendered(ax)))
    truth = _true_front(results, problem, n_obj)
    for name, values in list(samples.items())[:_MAX_FRONTS]:
        middle = int(np.argsort(values)[len(values) // 2])
        (front,) = results._arrays(name, problem, n_obj, "F", slice(middle, middle + 1))
        ax = plot.front(front, truth, ax=plot._offscreen(n_obj == 3))
        pictures.append((f"{name}: the run of median {indicator}", plot._rendered(ax)))
    return pictures


def _aligned(curves: list[Floats]) -> tuple[Floats, Floats]:
    """Each run's latest value at the evaluation counts of the first."""
    evals = curves[0][:, 0]
    return evals, np.array(
        [
            curve[np.maximum(np.searchsorted(curve[:, 0], evals, "right") - 1, 0), 1]
            for curve in curves
        ]
    )


def _true_front(results: Results, problem: str, n_obj: int) -> Floats | None:
    """Only for test problems: reading a study never imports the code that it names."""
    cell = next(iter(results._cells_of(problem, n_obj).values()))
    source = results._settings[cell["cell"]]["problem"]
    return None if ":" in source["name"] else get_problem(**source).reference_front(400)
