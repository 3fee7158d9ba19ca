"""The figures of the HTML reports."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from pyindicators import plot
from pyindicators._types import Flags, Floats
from pyindicators.plot.canvas import blank_figure, offscreen, rendered
from pyindicators.study.cells import Instance
from pyindicators.study.document import Pictures
from pyindicators.study.finished import Finished
from pyindicators.study.sources import built_in

# More would make the page too heavy to open; the tables are always whole.
MAX_INSTANCES, _MAX_HEAT_ROWS, _MAX_FRONTS, _MAX_PAIRS = 24, 100, 12, 10


def study_figures(
    study: Finished, ranks: Mapping[str, Floats], taus: Floats | None, baseline: str | None
) -> Iterator[tuple[str, Pictures]]:
    if len(study.algorithms) > 1 and len(study.instances) > 1:
        yield "Overview", _overview(study, ranks, taus)
    for instance in filter(study.cells_on, study.instances[:MAX_INSTANCES]):
        yield "{}, {} objectives".format(*instance), _of_instance(study, instance, baseline)


def box_plots(values: Mapping[str, Mapping[str, Floats]]) -> Pictures:
    return [
        (f"{label} over the runs", rendered(plot.boxes(samples, label, ax=offscreen())))
        for label, samples in values.items()
    ]


def median_place(values: Floats) -> int:
    return int(np.argsort(values, kind="stable")[len(values) // 2])


def median_fronts(
    fronts: Mapping[str, Floats], label: str, truth: Floats | None, names: Sequence[str] | None
) -> Pictures:
    shown = dict(list(fronts.items())[:_MAX_FRONTS])
    if not any(map(len, shown.values())):
        return []
    columns = min(len(shown), 2 if len(shown) == 4 else 3)
    figure = blank_figure((3.6 * columns, 3.4 * -(-len(shown) // columns)))
    plot.panels(shown, truth, names=names, columns=columns, figure=figure)
    return [(f"The run of median {label}", rendered(figure))]


def attainment_differences(
    runs: Mapping[str, Sequence[Floats]],
    pairs: Sequence[tuple[str, str]],
    maximize: Flags,
    names: Sequence[str] | None,
) -> Pictures:
    """They exist in two objectives only."""
    pictures = []
    for first, second in pairs[:_MAX_PAIRS] if len(maximize) == 2 else ():
        if any(map(len, [*runs[first], *runs[second]])):
            ax = plot.attainment_difference(
                list(runs[first]),
                list(runs[second]),
                labels=(first, second),
                maximize=maximize,
                names=names,
                ax=offscreen(),
            )
            pictures.append((f"Attainment difference of {first} and {second}", rendered(ax)))
    return pictures


def _overview(study: Finished, ranks: Mapping[str, Floats], taus: Floats | None) -> Pictures:
    rows = [f"{problem} ({n_obj})" for problem, n_obj in study.instances[:_MAX_HEAT_ROWS]]
    pictures = []
    for label, values in ranks.items():
        ax = offscreen(size=(5, 1.8 + 0.22 * len(rows)))
        plot.ranks(values[: len(rows)], rows, study.algorithms, ax=ax)
        pictures.append((f"Statistical ranks by {label}", rendered(ax)))
    if taus is not None:
        ax = plot.correlations(taus, list(ranks), ax=offscreen())
        pictures.append(("Kendall's tau between the indicators", rendered(ax)))
    return pictures


def _of_instance(study: Finished, instance: Instance, baseline: str | None) -> Pictures:
    cells = study.cells_on(instance)
    first = next(iter(cells.values()))
    label, names = next(iter(first.indicators)), first.facts.get("names")
    if not (samples := study.values(label, instance)):
        return []
    pictures = box_plots({label: samples})
    curves = {name: found for name, cell in cells.items() if (found := study.curves(cell))}
    if curves and study.tracked:
        ax = plot.convergence(curves, study.tracked["name"], ax=offscreen())
        pictures.append(("Convergence: median and quartiles", rendered(ax)))
    places = {name: median_place(values) for name, values in samples.items()}
    fronts = {
        name: study.arrays(cells[name], "F", slice(i, i + 1))[0] for name, i in places.items()
    }
    problem = built_in(first.settings["problem"])
    truth = None if problem is None else problem.reference_front(400)
    pictures += median_fronts(fronts, label, truth, names)
    if baseline in cells and instance[1] == 2:
        runs = {name: study.arrays(cell, "F") for name, cell in cells.items()}
        pairs = [(name, baseline) for name in cells if name != baseline]
        maximize = np.array(first.facts.get("maximize", [False, False]))
        pictures += attainment_differences(runs, pairs, maximize, names)
    return pictures
