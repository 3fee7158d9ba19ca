"""Indicators of spread. Distances ignore direction, so `maximize` changes no result."""

import math

import numpy as np

from pyindicators._core.indicators import energy_row_sums
from pyindicators._core.support import as_points, as_real, as_workers
from pyindicators._types import ArrayLike, Floats, Indices, Maximize

# Closer points than this, times theta, would make the similarity matrix singular in doubles.
_SAME_SPECIES = 1e-10
_MAX_SPECIES = 20_000


def riesz_energy(
    points: ArrayLike, s: float | None = None, *, maximize: Maximize = False, workers: int = 1
) -> float:
    """The sum of distance^-s over ordered pairs. Lower is more even; duplicates make it inf.

    `s` defaults to the number of objectives less one, and s = 0 means -log(distance).

    >>> riesz_energy([[0, 0], [0, 2]])
    1.0
    """
    sums = riesz_energy_contributions(points, s, maximize=maximize, workers=workers)
    with np.errstate(over="ignore"):
        return float(sums.sum())


def riesz_energy_contributions(
    points: ArrayLike, s: float | None = None, *, maximize: Maximize = False, workers: int = 1
) -> Floats:
    """Half the drop in energy when each point is left out. The most crowded has the largest.

    They sum to the energy, so with s = 0 they can be negative.

    >>> riesz_energy_contributions([[0, 0], [0, 1], [0, 2]]).tolist()
    [1.5, 2.0, 1.5]
    """
    checked = as_points(points, "points", maximize, finite=True, allow_empty=True)
    s = _riesz_exponent(s, checked.shape[1])
    exponent = _extreme_exponent(checked)
    if not exponent:
        return energy_row_sums(checked, s, as_workers(workers))
    sums = energy_row_sums(np.ldexp(checked, -exponent), s, as_workers(workers))
    if s == 0:
        return sums - (len(sums) - 1) * exponent * math.log(2)
    whole, fraction = divmod(-exponent * s, 1)
    with np.errstate(over="ignore"):
        return np.ldexp(sums * 2**fraction, int(np.clip(whole, -5000, 5000)))


def solow_polasky(points: ArrayLike, theta: float = 10, *, maximize: Maximize = False) -> float:
    """The effective number of species: the sum of the inverse of exp(-theta * distance).

    Higher is more diverse. Duplicates count as one species. Θ(n³) time and Θ(n²) memory.

    >>> round(solow_polasky([[0, 0], [0, 0], [9, 9]]), 6)
    2.0
    """
    from scipy.linalg import solve_triangular

    factor, _ = _species(points, theta, maximize)
    if not len(factor):
        return 0.0
    return float(np.square(solve_triangular(factor, np.ones(len(factor)), lower=True)).sum())


def solow_polasky_contributions(
    points: ArrayLike, theta: float = 10, *, maximize: Maximize = False
) -> Floats:
    """How much `solow_polasky` falls when each point is left out; 0 for a duplicate.

    >>> solow_polasky_contributions([[0, 0], [0, 0], [9, 9]]).round(6).tolist()
    [0.0, 0.0, 1.0]
    """
    from scipy.linalg import solve_triangular

    factor, species = _species(points, theta, maximize)
    if not len(factor):
        return np.zeros(0)
    half = solve_triangular(factor, np.eye(len(factor)), lower=True)
    # By the Schur complement, the drop is the inverse's row sum squared over its diagonal entry.
    drops = np.square(half.T @ half.sum(axis=1)) / np.square(half).sum(axis=0)
    return np.where(np.bincount(species) == 1, drops, 0.0)[species]


def _riesz_exponent(s: float | None, n_obj: int) -> float:
    return max(n_obj - 1, 0) if s is None else as_real(s, "s")


def _extreme_exponent(points: Floats) -> int:
    """A power of two to divide by if squared distances would leave the range of doubles, or 0."""
    exponent = math.frexp(np.abs(points).max(initial=0))[1]
    return exponent if abs(exponent) > 400 else 0


def _species(points: ArrayLike, theta: float, maximize: Maximize) -> tuple[Floats, Indices]:
    """The Cholesky factor of the similarities between species, and the species of each point."""
    from scipy.linalg import cholesky
    from scipy.spatial.distance import cdist

    checked = as_points(points, "points", maximize, finite=True, allow_empty=True)
    theta = as_real(theta, "theta", above=True)
    if len(checked) > _MAX_SPECIES:
        raise ValueError(
            f"points has {len(checked):,} rows; Solow-Polasky's limit is {_MAX_SPECIES:,}"
        )
    if not len(checked):
        return np.zeros((0, 0)), np.zeros(0, dtype=np.intp)
    exponent = _extreme_exponent(checked)
    scaled = np.ldexp(checked, -exponent)
    with np.errstate(over="ignore"):
        apart = np.ldexp(cdist(scaled, scaled), exponent) * theta
    first_alike = (apart <= _SAME_SPECIES).argmax(axis=1)
    while (first_alike != first_alike[first_alike]).any():
        first_alike = first_alike[first_alike]
    kept, species = np.unique(first_alike, return_inverse=True)
    similarity = np.exp(-apart[np.ix_(kept, kept)])
    return cholesky(similarity, lower=True, overwrite_a=True, check_finite=False), species
