"""Choosing a few points that stand for many."""

from typing import Any

import numpy as np

from pyindicators._core.hypervolume import grow_by_volume
from pyindicators._core.indicators import ADDITIVE, DOMINANCE_DISTANCE, EUCLIDEAN
from pyindicators._core.subset import shrink_by_energy, shrink_by_table
from pyindicators._core.support import as_count, as_point, as_points, as_workers
from pyindicators._names import check_options, look_up
from pyindicators._types import ArrayLike, Flags, Floats, Indices, Maximize
from pyindicators.dominance import pareto_rank
from pyindicators.indicators.diversity import _riesz_exponent
from pyindicators.indicators.named import _SLUGS
from pyindicators.scalarizing import Utility, as_utility
from pyindicators.weights import uniform_weights

__all__ = ["select_subset"]

_OPTIONS = {
    "riesz": ("s",),
    "hv": ("ref",),
    "igd": ("reference",),
    "igd+": ("reference",),
    "eps+": ("reference",),
    "r2": ("weights", "ideal", "utility"),
}


def select_subset(
    points: ArrayLike,
    size: int,
    by: str = "riesz",
    *,
    maximize: Maximize = False,
    workers: int = 1,
    **options: Any,
) -> Indices:
    """The indices, in increasing order, of `size` points that score well on an indicator.

    "hv" adds the point of greatest gain, again and again. "riesz", "igd", "igd+", "eps+" and "r2"
    remove the one that counts least. `options` are the indicator's: `s`; `ref`, by default a tenth
    of the range beyond the worst values; `reference`, by default the nondominated points; and
    `weights`, `ideal` and `utility`, by default 10 * size vectors, the best values and "asf".

    >>> select_subset([[0, 4], [1, 3], [1.1, 2.9], [4, 0]], 3).tolist()
    [0, 2, 3]
    """
    by = _criterion(by, options)
    checked = as_points(points, "points", maximize, finite=True, allow_empty=True)
    size, workers = as_count(size, "size", 0), as_workers(workers)
    if size > len(checked):
        raise ValueError(f"size must be at most the number of points, {len(checked)}, not {size}")
    if size == 0:
        return np.arange(0)
    if by == "riesz":
        s = _riesz_exponent(options.get("s"), checked.shape[1])
        return np.flatnonzero(_by_energy(checked, size, s, workers))
    # Where the indicator sees no difference, better fronts are preferred.
    ranks = pareto_rank(checked)
    order = np.argsort(ranks, kind="stable")
    if by == "hv":
        kept = _by_volume(checked[order], size, options.get("ref"), maximize)
    elif by == "r2":
        kept = _by_utility(checked[order], size, maximize, **options)
    else:
        targets = checked[ranks == 0]
        if options.get("reference") is not None:
            targets = as_points(options["reference"], "reference", maximize, checked.shape[1], True)
        kept = _by_distance(checked[order], size, by, targets)
    return np.sort(order[kept])


def _criterion(by: str, options: dict[str, Any]) -> str:
    names = {name: slug for name, slug in _SLUGS.items() if slug in _OPTIONS}
    slug = look_up("selection criterion", by, names)
    check_options(slug, options, _OPTIONS[slug])
    return slug


def _ref_beyond(points: Floats) -> Floats:
    """A tenth of the range beyond the worst values; of their size, where there is no range."""
    worst, span = points.max(axis=0), np.ptp(points, axis=0)
    ref = worst + np.where(span > 0, span, np.maximum(np.abs(worst), 1)) / 10
    return np.asarray(np.maximum(ref, np.nextafter(worst, np.inf)))


def _by_energy(points: Floats, size: int, s: float, workers: int = 1) -> Flags:
    # With a range near 1, powers of distances stay within doubles. Scaling by 2^k is exact.
    exponent = np.frexp(np.ptp(points / 2, axis=0).max())[1]
    return shrink_by_energy(np.ldexp(points, -exponent), size, s, workers)


def _by_volume(points: Floats, size: int, ref: ArrayLike | None, maximize: Maximize) -> Flags:
    corner = (
        _ref_beyond(points)
        if ref is None
        else as_point(ref, "ref", maximize, points.shape[1], True)
    )
    kept = np.zeros(len(points), dtype=bool)
    kept[grow_by_volume(points, corner, size)] = True
    if not kept.any():
        raise ValueError("no point dominates ref, so hypervolume cannot tell them apart")
    kept[np.flatnonzero(~kept)[: size - kept.sum()]] = True
    return kept


def _by_distance(points: Floats, size: int, by: str, targets: Floats) -> Flags:
    exponent = np.frexp(max(np.abs(points).max(), np.abs(targets).max()))[1]
    kind = {"igd": EUCLIDEAN, "igd+": DOMINANCE_DISTANCE, "eps+": ADDITIVE}[by]
    points, targets = np.ldexp(points, -exponent), np.ldexp(targets, -exponent)
    return shrink_by_table(kind, points, targets, np.inf if by == "eps+" else 1, size)


def _by_utility(
    points: Floats,
    size: int,
    maximize: Maximize,
    weights: ArrayLike | None = None,
    ideal: ArrayLike | None = None,
    utility: str | Utility = "asf",
) -> Flags:
    n_obj, function = points.shape[1], as_utility(utility)
    best = points.min(axis=0) if ideal is None else as_point(ideal, "ideal", maximize, n_obj, True)
    if weights is None:
        weights = uniform_weights(n_obj, 10 * size) if n_obj > 1 else [[1]]
    translated = function.translated(points, best, False)
    references = function.references(weights, n_obj)
    function.check_range(function.cost().matrix(translated, references.max(axis=0, keepdims=True)))
    return shrink_by_table(function.cost(), translated, references, 1, size)
