"""Pictures of fronts, runs and studies. Each function takes matplotlib axes, and returns them."""

import io
import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from pyindicators._core.support import as_floats, as_points
from pyindicators._extras import require
from pyindicators._files import PathLike, replacing
from pyindicators._types import ArrayLike, Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from pyindicators.run.result import Result

__all__ = ["boxes", "convergence", "correlations", "estimator_use", "front", "parallel", "ranks"]

Fronts = ArrayLike | Mapping[str, ArrayLike]


def front(
    points: Fronts, reference: ArrayLike | None = None, *, ax: "Axes | None" = None
) -> "Axes":
    """One front, or several by name, over the true front: in 2-D, 3-D or parallel coordinates."""
    sets, backdrop, n_obj = _fronts(points, reference)
    if n_obj not in (2, 3) or (n_obj == 3 and ax is not None and ax.name != "3d"):
        return parallel(points, reference, ax=ax)
    axes: Any = _axes(ax, n_obj == 3)
    if backdrop is not None:
        axes.plot(*backdrop.T, ".", color="0.75", markersize=2, zorder=1)
    marks = [axes.plot(*values.T, "o", markersize=4, alpha=0.85)[0] for values in sets.values()]
    axes.set(**{f"{axis}label": f"$f_{k + 1}$" for k, axis in enumerate("xyz"[:n_obj])})
    if n_obj == 3:
        axes.view_init(25, 45)
        axes.locator_params(nbins=4)
        axes.set_box_aspect(None, zoom=0.88)
    return _with_legend(axes, marks, list(sets))


def parallel(
    points: Fronts, reference: ArrayLike | None = None, *, ax: "Axes | None" = None
) -> "Axes":
    """A line for each point, across the objectives."""
    sets, backdrop, n_obj = _fronts(points, reference)
    ax, places = _axes(ax), np.arange(1, n_obj + 1)

    def draw(values: Floats, **style: Any) -> Any:
        gaps = np.full((len(values), 1), np.nan)
        return ax.plot(
            np.tile([*places, np.nan], len(values)), np.hstack([values, gaps]).ravel(), **style
        )[0]

    if backdrop is not None:
        draw(backdrop, color="0.85", linewidth=0.5, zorder=1)
    marks = [draw(values, linewidth=0.7, alpha=0.7) for values in sets.values()]
    ax.set_xticks(places, [f"$f_{{{k}}}$" for k in places])
    ax.grid(axis="x")
    return _with_legend(ax, marks, list(sets))


def convergence(
    curves: Mapping[str, tuple[ArrayLike, ArrayLike]], label: str = "", *, ax: "Axes | None" = None
) -> "Axes":
    """The median and quartiles over runs. A name has its evaluation counts, and a row a run."""
    ax, marks = _axes(ax), []
    for name, (counts, values) in curves.items():
        evals, runs = as_floats(counts, "evaluation counts"), np.atleast_2d(as_floats(values, name))
        if runs.shape[1:] != evals.shape:
            raise ValueError(
                f"{name} has {evals.size} evaluation counts, but values of shape {runs.shape}"
            )
        low, middle, high = np.quantile(runs, [0.25, 0.5, 0.75], axis=0, method="nearest")
        marks += ax.plot(evals, middle)
        ax.fill_between(evals, low, high, color=marks[-1].get_color(), alpha=0.25, linewidth=0)
    ax.set(xlabel="evaluations", ylabel=_literal(label))
    return _with_legend(ax, marks, list(curves))


def boxes(samples: Mapping[str, ArrayLike], label: str = "", *, ax: "Axes | None" = None) -> "Axes":
    """A box plot for each name. Infinite values are left out."""
    ax = _axes(ax)
    values = [as_floats(sample, name).ravel() for name, sample in samples.items()]
    ax.boxplot([sample[np.isfinite(sample)] for sample in values])
    ax.set_xticks(range(1, len(values) + 1), map(_literal, samples), rotation=30, ha="right")
    ax.set_ylabel(_literal(label))
    return ax


def estimator_use(result: "Result", *, bins: int = 25, ax: "Axes | None" = None) -> "Axes":
    """Each estimator's share over a run: of the windows in MIHPS, or of the vote in EIB-MOEA."""
    trace = result.trace
    if "since" not in trace:
        raise ValueError(f"{result.algorithm} keeps no record of estimators over time")
    names = list(dict.fromkeys(trace["estimators"])) if "used" in trace else trace["estimators"]
    shares = np.equal.outer(trace["used"], names) if "used" in trace else trace["weights"]
    groups = np.array_split(np.arange(len(shares)), min(bins, len(shares)))
    means = [shares[group].mean(axis=0) for group in groups]
    edges = [*(trace["since"][group[0]] for group in groups), max(result.n_evals, 1)]
    ax = _axes(ax)
    marks = ax.stackplot(edges, np.transpose([*means, means[-1]]), step="post")
    ax.set(xlabel="evaluations", ylabel="share", xlim=(0, edges[-1]), ylim=(0, 1))
    return _with_legend(ax, marks, names)


def ranks(
    values: ArrayLike, rows: Sequence[str], columns: Sequence[str], *, ax: "Axes | None" = None
) -> "Axes":
    """A heat map of ranks; the best are the darkest."""
    return _heat_map(values, rows, columns, _axes(ax), "{:g}", "Blues_r", (0, len(columns) + 1))


def correlations(values: ArrayLike, names: Sequence[str], *, ax: "Axes | None" = None) -> "Axes":
    """A heat map of correlations, from -1 in red to 1 in blue."""
    return _heat_map(values, names, names, _axes(ax), "{:.2f}", "RdBu", (-1, 1))


def _heat_map(
    values: ArrayLike,
    rows: Sequence[str],
    columns: Sequence[str],
    ax: "Axes",
    form: str,
    colours: str,
    limits: tuple[float, float],
) -> "Axes":
    matrix = as_floats(values, "values")
    if matrix.shape != (len(rows), len(columns)):
        raise ValueError(f"values has shape {matrix.shape}, not {(len(rows), len(columns))}")
    image = ax.imshow(matrix, cmap=colours, vmin=limits[0], vmax=limits[1], aspect="auto")
    brightness = np.asarray(image.to_rgba(matrix))[..., :3] @ [0.3, 0.6, 0.1]
    for i, j in np.argwhere(~np.isnan(matrix)):
        ink = "black" if brightness[i, j] > 0.5 else "white"
        ax.text(j, i, form.format(matrix[i, j]), ha="center", va="center", color=ink, fontsize=8)
    ax.set_xticks(range(len(columns)), map(_literal, columns), rotation=30, ha="right")
    ax.set_yticks(range(len(rows)), map(_literal, rows))
    return ax


def _fronts(
    points: Fronts, reference: ArrayLike | None
) -> tuple[dict[str, Floats], Floats | None, int]:
    named = points if isinstance(points, Mapping) else {"": points}
    sets = {
        name: as_points(values, name or "points", allow_empty=True)
        for name, values in named.items()
    }
    widths = {values.shape[1] for values in sets.values()}
    if len(widths) != 1:
        raise ValueError("one or more fronts are needed, all with the same number of objectives")
    n_obj = widths.pop()
    return (
        sets,
        None if reference is None else as_points(reference, "reference", n_obj=n_obj),
        n_obj,
    )


def _axes(ax: "Axes | None", solid: bool = False) -> "Axes":
    if ax is None:
        figure = require("matplotlib.pyplot", "plot").figure(layout="constrained")
        ax = figure.add_subplot(projection="3d" if solid else None)
    return ax


def _with_legend(ax: "Axes", marks: Sequence[Any], names: list[str]) -> "Axes":
    if any(names):
        # Names are set afterwards, since a legend may drop those that begin with an underscore.
        legend = ax.legend(marks, ["x"] * len(marks), fontsize=8)
        for text, name in zip(legend.get_texts(), names, strict=True):
            text.set_text(_literal(name))
    return ax


def _literal(name: str) -> str:
    return str(name).replace("$", r"\$")


def _offscreen(solid: bool = False, size: tuple[float, float] = (5, 4)) -> "Axes":
    """Axes that pyplot does not know of, so that they need no display and no closing."""
    figure: Figure = require("matplotlib.figure", "plot").Figure(figsize=size, layout="constrained")
    return figure.add_subplot(projection="3d" if solid else None)


def _rendered(ax: "Axes", form: str = "png") -> bytes:
    buffer = io.BytesIO()
    figure: Any = ax.figure
    figure.savefig(buffer, format=form, dpi=120)
    return buffer.getvalue()


def _picture_format(path: PathLike) -> str:
    require("matplotlib", "plot")
    form = os.path.splitext(path)[1][1:].lower()
    if form not in ("png", "svg", "pdf"):
        raise ValueError(f"a picture's name must end in .png, .svg or .pdf, unlike {path}")
    return form


def _save_front(path: PathLike, points: Floats, reference: Floats | None, title: str) -> None:
    ax = front(points, reference, ax=_offscreen(points.shape[1] == 3))
    ax.set_title(_literal(title))
    with replacing(path) as stream:
        stream.write(_rendered(ax, _picture_format(path)))
