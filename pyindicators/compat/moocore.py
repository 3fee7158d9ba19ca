"""moocore's signatures and conventions: `from pyindicators.compat import moocore`.

Where moocore would give a number for NaN or for an empty set, these raise ValueError.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pyindicators import dominance
from pyindicators._core.support import as_directions, as_floats, as_point, as_points
from pyindicators._names import unknown_name
from pyindicators._types import ArrayLike, Flags, Floats, Maximize
from pyindicators.indicators import distance, epsilon, estimate
from pyindicators.indicators import hypervolume as volumes

__all__ = [
    "Hypervolume",
    "RelativeHypervolume",
    "any_dominated",
    "avg_hausdorff_dist",
    "epsilon_additive",
    "epsilon_mult",
    "filter_dominated",
    "hv_approx",
    "hv_contributions",
    "hypervolume",
    "igd",
    "igd_plus",
    "is_nondominated",
    "normalise",
    "pareto_rank",
    "r2_exact",
    "read_datasets",
]

_APPROXIMATIONS = ("DZ2019-HW", "DZ2019-MC", "Rphi-FWE+")


def hypervolume(points: ArrayLike, /, ref: ArrayLike, *, maximise: Maximize = False) -> float:
    return volumes.hypervolume(points, _spread(ref), maximize=_spread(maximise))


class Hypervolume:
    """The hypervolume for a fixed reference point."""

    def __init__(self, ref: ArrayLike, maximise: Maximize = False) -> None:
        self._ref, self._maximise = as_floats(ref, "ref").copy(), maximise

    def __call__(self, points: ArrayLike) -> float:
        return hypervolume(points, self._ref, maximise=self._maximise)


class RelativeHypervolume(Hypervolume):
    """The share of `ref_set`'s hypervolume that a set lacks."""

    def __init__(self, ref: ArrayLike, ref_set: ArrayLike, maximise: Maximize = False) -> None:
        super().__init__(ref, maximise)
        self._whole = super().__call__(ref_set)
        if not 0 < self._whole < np.inf:
            raise ValueError(f"the hypervolume of ref_set is {self._whole:g}; it must be above 0")

    def __call__(self, points: ArrayLike) -> float:
        return 1 - super().__call__(points) / self._whole


def hv_contributions(
    points: ArrayLike, /, ref: ArrayLike, maximise: Maximize = False, ignore_dominated: bool = True
) -> Floats:
    return volumes.hypervolume_contributions(
        points, _spread(ref), maximize=_spread(maximise), ignore_dominated=ignore_dominated
    )


def hv_approx(
    points: ArrayLike,
    /,
    ref: ArrayLike,
    *,
    maximise: Maximize = False,
    nsamples: int = 262_144,
    seed: int | np.random.Generator | None = None,
    method: str = "Rphi-FWE+",
) -> float:
    """Exact up to four objectives, where that is faster. Only "DZ2019-MC" varies with the seed."""
    if method not in _APPROXIMATIONS:
        raise unknown_name("method", method, _APPROXIMATIONS)
    checked = as_points(points, allow_empty=True)
    if checked.shape[1] <= 4:
        return hypervolume(checked, ref, maximise=maximise)
    stream = int(np.random.default_rng(seed).integers(2**63)) if method == "DZ2019-MC" else 0
    return estimate.hypervolume_estimate(
        checked, _spread(ref), nsamples, stream, maximize=_spread(maximise)
    ).value


def igd(points: ArrayLike, /, ref: ArrayLike, *, maximise: Maximize = False) -> float:
    return distance.igd(points, _rows(ref), maximize=_spread(maximise))


def igd_plus(points: ArrayLike, /, ref: ArrayLike, *, maximise: Maximize = False) -> float:
    return distance.igd_plus(points, _rows(ref), maximize=_spread(maximise))


def avg_hausdorff_dist(
    points: ArrayLike, /, ref: ArrayLike, *, maximise: Maximize = False, p: int = 1
) -> float:
    return distance.delta_p(points, _rows(ref), p, maximize=_spread(maximise))


def epsilon_additive(points: ArrayLike, /, ref: ArrayLike, *, maximise: Maximize = False) -> float:
    return epsilon.epsilon_additive(points, _rows(ref), maximize=_spread(maximise))


def epsilon_mult(points: ArrayLike, /, ref: ArrayLike, *, maximise: Maximize = False) -> float:
    return epsilon.epsilon_multiplicative(points, _rows(ref), maximize=_spread(maximise))


def r2_exact(points: ArrayLike, /, ref: ArrayLike, *, maximise: Maximize = False) -> float:
    """The Tchebycheff R2 over all weights, in two objectives (Schäpermeier and Kerschke, 2024).

    `ref` is the ideal point. A point that beats it in an objective counts as level with it there.
    """
    checked = as_points(points, "points", _spread(maximise), finite=True)
    if checked.shape[1] != 2:
        raise NotImplementedError(f"r2_exact is for two objectives, not {checked.shape[1]}")
    gaps = np.maximum(checked - as_point(_spread(ref), "ref", _spread(maximise), 2, True), 0)
    front = gaps[dominance.is_nondominated(gaps, keep_duplicates=False)]
    if not front.any():
        return 0.0
    x, y = front[np.argsort(front[:, 0])].T
    # Each point is best between two weights, and at its own weight the larger term changes.
    borders = np.concatenate([[1], y[:-1] / (y[:-1] + x[1:]), [0]])
    own, high, low = y / (x + y), borders[:-1], borders[1:]
    return float((x * (high - own) * (high + own) + y * (own - low) * (2 - own - low)).sum() / 2)


def is_nondominated(
    points: ArrayLike, /, *, maximise: Maximize = False, keep_weakly: bool = False
) -> Flags:
    return dominance.is_nondominated(
        points, maximize=_spread(maximise), keep_duplicates=keep_weakly
    )


def any_dominated(
    points: ArrayLike, /, *, maximise: Maximize = False, keep_weakly: bool = False
) -> bool:
    return not is_nondominated(as_points(points), maximise=maximise, keep_weakly=keep_weakly).all()


def filter_dominated(
    points: Any, /, *, maximise: Maximize = False, keep_weakly: bool = False
) -> Any:
    """A data frame stays a data frame."""
    rows = np.asarray(points) if isinstance(points, Sequence) else points
    return rows[is_nondominated(points, maximise=maximise, keep_weakly=keep_weakly)]


def pareto_rank(points: ArrayLike, /, *, maximise: Maximize = False) -> np.ndarray[Any, Any]:
    return dominance.pareto_rank(points, maximize=_spread(maximise)).astype(np.int32)


def normalise(
    points: ArrayLike,
    /,
    to_range: ArrayLike = (0.0, 1.0),
    *,
    lower: ArrayLike = np.nan,
    upper: ArrayLike = np.nan,
    maximise: Maximize = False,
) -> Floats:
    """A bound of NaN is taken from the points. A maximised objective is turned round."""
    checked, ends = as_points(points), as_floats(to_range, "to_range")
    if ends.shape != (2,):
        raise ValueError(f"to_range must be two numbers, not {to_range!r}")
    low, high = as_floats(lower, "lower"), as_floats(upper, "upper")
    low = np.where(np.isnan(low), checked.min(axis=0), low)
    high = np.where(np.isnan(high), checked.max(axis=0), high)
    shares = (checked - low) / np.where(high == low, 1, high - low) * (ends[1] - ends[0])
    return np.where(
        as_directions(_spread(maximise), checked.shape[1]), ends[1] - shares, ends[0] + shares
    )


def read_datasets(filename: Any) -> Floats:
    """All rows, with the number of each one's set, from 1, as a last column."""
    from pyindicators.io.reading import read_fronts

    fronts = read_fronts(filename)
    rows = np.empty((sum(map(len, fronts)), fronts[0].shape[1] + 1))
    np.concatenate(fronts, out=rows[:, :-1])
    rows[:, -1] = np.repeat(np.arange(len(fronts)) + 1, [len(front) for front in fronts])
    return rows


def _spread(values: Any) -> Any:
    """A sequence of one value stands for every objective."""
    single = (
        values is not False
        and isinstance(values, list | tuple | np.ndarray)
        and getattr(values, "ndim", 1) == 1
        and len(values) == 1
    )
    return values[0] if single else values


def _rows(ref: ArrayLike) -> Floats:
    values = as_floats(ref, "ref")
    return values[None] if values.ndim == 1 else values
