"""The papers' statistics. Samples are by name, each with a value for every run."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from pyindicators._core.support import as_floats, as_points, as_real
from pyindicators._names import unknown_name
from pyindicators._types import ArrayLike, Floats
from pyindicators.indicators.distance import hausdorff

__all__ = [
    "Convergence",
    "Friedman",
    "adjust",
    "convergence",
    "friedman",
    "hausdorff_similarity",
    "kendall",
    "rank_sum",
    "statistical_ranks",
]

_CORRECTIONS = ("holm", "bonferroni", "none")


class Friedman(NamedTuple):
    statistic: float
    p_value: float
    mean_ranks: Floats


class Convergence(NamedTuple):
    """`evals` is the mean over the runs that hit, and NaN if none did."""

    hit_rate: float
    evals: float


def rank_sum(first: ArrayLike, second: ArrayLike, higher_is_better: bool = False) -> float:
    """The p-value of the one-tailed Wilcoxon rank-sum test that `first` is better."""
    return float(_rank_sums([(_sample(first), _sample(second))], higher_is_better)[0])


def adjust(p_values: ArrayLike, correction: str = "holm") -> Floats:
    """p-values corrected for their number, by "holm", "bonferroni" or "none".

    >>> adjust([0.01, 0.04, 0.03]).round(2).tolist()
    [0.03, 0.06, 0.06]
    """
    if correction not in _CORRECTIONS:
        raise unknown_name("correction", correction, _CORRECTIONS)
    values = as_floats(p_values, "p_values").ravel()
    if not ((values >= 0) & (values <= 1)).all():
        raise ValueError("p_values must lie between 0 and 1")
    if correction != "holm":
        return np.minimum(values * (len(values) if correction == "bonferroni" else 1), 1)
    order = np.argsort(values)
    stepped = np.maximum.accumulate(values[order] * np.arange(len(values), 0, -1))
    return np.asarray(np.minimum(stepped, 1)[np.argsort(order)])


def statistical_ranks(
    samples: Mapping[str, ArrayLike],
    higher_is_better: bool = False,
    alpha: float = 0.05,
    correction: str = "holm",
) -> dict[str, int]:
    """One more than the number of others that are significantly better."""
    beaten = _defeats(
        {name: _sample(values) for name, values in samples.items()},
        higher_is_better,
        alpha,
        correction,
    )
    return {name: 1 + len(winners) for name, winners in beaten.items()}


def friedman(table: ArrayLike, higher_is_better: bool = False) -> Friedman:
    """Friedman's test on a row a problem and a column an algorithm. Rank 1 is the best."""
    from scipy import stats

    values = as_points(table, "table")
    ranks = stats.rankdata(-values if higher_is_better else values, axis=1)
    n, k = ranks.shape
    # This form allows for ties, and for two algorithms, which SciPy's function refuses.
    spread = np.square(ranks - (k + 1) / 2).sum()
    statistic = (
        (k - 1) * np.square(ranks.sum(axis=0) - n * (k + 1) / 2).sum() / spread if spread else 0
    )
    return Friedman(
        float(statistic), float(stats.chi2.sf(statistic, max(k - 1, 1))), ranks.mean(axis=0)
    )


def kendall(table: ArrayLike, higher_is_better: Sequence[bool] | bool = False) -> Floats:
    """Kendall's τ between the columns, turned so that 1 is agreement; NaN for a constant column."""
    from scipy import stats

    columns = as_points(table, "table", higher_is_better).T
    varies = [(column != column[0]).any() for column in columns]
    taus = np.diag(np.where(varies, 1.0, math.nan))
    for i, j in combinations(range(len(columns)), 2):
        both = varies[i] and varies[j]
        taus[i, j] = taus[j, i] = (
            stats.kendalltau(columns[i], columns[j]).statistic if both else math.nan
        )
    return taus


def convergence(
    curves: Sequence[ArrayLike], threshold: float, higher_is_better: bool = False
) -> Convergence:
    """How many runs reach the threshold, and how soon. A curve has rows of (evaluations, value).

    >>> convergence([[[100, 0.3], [200, 0.1]], [[100, 0.3], [200, 0.2]]], 0.1)
    Convergence(hit_rate=0.5, evals=200.0)
    """
    if not len(curves):
        raise ValueError("curves is empty; at least one run is needed")
    hits = []
    for curve in curves:
        evals, values = as_points(curve, "a curve", n_obj=2).T
        hits += evals[values >= threshold if higher_is_better else values <= threshold][:1].tolist()
    return Convergence(len(hits) / len(curves), float(np.mean(hits)) if hits else math.nan)


def hausdorff_similarity(first: Sequence[ArrayLike], second: Sequence[ArrayLike]) -> float:
    """The mean, over the first fronts, of the median distance to the second; 0 if equal."""
    if not len(first) or not len(second):
        raise ValueError("both lists need at least one front")
    return float(np.median([[hausdorff(a, b) for b in second] for a in first], axis=1).mean())


def _sample(values: ArrayLike) -> Floats:
    return as_points(as_floats(values, "a sample").reshape(-1, 1), "a sample")[:, 0]


def _rank_sums(pairs: list[tuple[Floats, Floats]], higher_is_better: bool) -> Floats:
    """Pairs that are alike go to SciPy together, which is many times faster."""
    from scipy.stats import mannwhitneyu

    groups: dict[tuple[int, int, bool], list[int]] = {}
    p_values = np.ones(len(pairs))
    for i, (a, b) in enumerate(pairs):
        distinct = len({*a.tolist(), *b.tolist()})
        if distinct > 1:
            exact = min(len(a), len(b)) <= 8 and distinct == len(a) + len(b)
            groups.setdefault((len(a), len(b), exact), []).append(i)
    for (_, _, exact), rows in groups.items():
        first, second = zip(*(pairs[i] for i in rows), strict=True)
        side = "greater" if higher_is_better else "less"
        p_values[rows] = mannwhitneyu(
            first, second, alternative=side, axis=1, method="exact" if exact else "asymptotic"
        ).pvalue
    return p_values


def _defeats(
    samples: dict[str, Floats], higher_is_better: bool, alpha: float, correction: str
) -> dict[str, list[str]]:
    """By name, who is significantly better. Each one's tests against the others are a family."""
    alpha = as_real(alpha, "alpha", 0, 1, above=True)
    rivals = {name: [other for other in samples if other != name] for name in samples}
    pairs = [(samples[name], samples[other]) for name in samples for other in rivals[name]]
    p_values = _rank_sums(pairs, higher_is_better).reshape(len(samples), max(len(samples) - 1, 0))
    beaten: dict[str, list[str]] = {name: [] for name in samples}
    for name, family in zip(samples, p_values, strict=True):
        for other, p_value in zip(rivals[name], adjust(family, correction), strict=True):
            if p_value < alpha:
                beaten[other].append(name)
    return beaten
