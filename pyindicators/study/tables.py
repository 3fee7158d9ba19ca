"""A report's tables, apart from how they are written out."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pyindicators._core.support import as_real
from pyindicators._names import unknown_name
from pyindicators._types import Floats
from pyindicators.indicators.named import INDICATORS
from pyindicators.study import statistics
from pyindicators.study.results import Results


class Entry(NamedTuple):
    """`place` is 1 or 2 for the best two of a row. `beaten`: significantly behind the best."""

    text: str
    place: int = 0
    beaten: bool = False


@dataclass
class Table:
    title: str
    header: list[str]
    rows: list[list[Entry]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass
class Analysis:
    """The tables, and the matrices that the figures show too."""

    results: Results
    statistic: str
    correction: str
    alpha: float
    similarity: bool
    tables: list[Table] = field(default_factory=list)
    ranks: dict[str, Floats] = field(default_factory=dict)
    taus: Floats | None = None

    def __post_init__(self) -> None:
        if self.statistic not in ("mean", "median"):
            raise unknown_name("statistic", self.statistic, ("mean", "median"))
        as_real(self.alpha, "alpha", 0, 1, above=True)
        statistics.adjust([], self.correction)
        centres = {indicator: self._compare(indicator) for indicator in self.results.indicators}
        if len(centres) > 1 and len(self.results.algorithms) > 2:
            self._correlate(np.stack(list(centres.values()), axis=2))
        if tracked := self.results._tracked():
            self._converge(tracked)
        if self.similarity:
            self._resemble()

    def _table(self, title: str) -> Table:
        self.tables.append(Table(title, ["problem", "m", *self.results.algorithms]))
        return self.tables[-1]

    def _summary(self, values: Floats) -> tuple[float, float]:
        """Quartiles are taken from the values themselves if some are infinite."""
        with np.errstate(invalid="ignore", over="ignore"):
            if self.statistic == "mean":
                return float(values.mean()), float(values.std(ddof=1)) if len(values) > 1 else 0.0
            low, high = np.quantile(
                values, [0.25, 0.75], method="linear" if np.isfinite(values).all() else "nearest"
            )
            return float(np.median(values)), float(high - low)

    def _compare(self, indicator: str) -> Floats:
        results, higher = self.results, self.results.indicators[indicator]
        spread = "standard deviation" if self.statistic == "mean" else "interquartile range"
        table = self._table(
            f"{indicator}: {self.statistic} ({spread}); {'higher' if higher else 'lower'} is better"
        )
        centres = np.full((len(results.instances), len(results.algorithms)), np.nan)
        ranks = self.ranks[indicator] = centres.copy()
        for i, (problem, n_obj) in enumerate(results.instances):
            samples = results.values(indicator, problem, n_obj)
            summaries = {name: self._summary(values) for name, values in samples.items()}
            best_two = sorted({centre for centre, _ in summaries.values()}, reverse=higher)[:2]
            places = {
                name: best_two.index(centre) + 1
                for name, (centre, _) in summaries.items()
                if centre in best_two and len(samples) > 1
            }
            beaten = statistics._defeats(samples, higher, self.alpha, self.correction)
            row = [Entry(problem), Entry(str(n_obj))]
            for j, name in enumerate(results.algorithms):
                if name not in samples:
                    row.append(Entry("-"))
                    continue
                centres[i, j], ranks[i, j] = summaries[name][0], 1 + len(beaten[name])
                lost = any(places.get(winner) == 1 for winner in beaten[name])
                row.append(
                    Entry(
                        "{:.6e} ({:.2e})".format(*summaries[name]).replace("(nan)", "(-)"),
                        places.get(name, 0),
                        lost,
                    )
                )
            table.rows.append(row)
        self._overall(table, centres, ranks, higher)
        return centres

    def _overall(self, table: Table, centres: Floats, ranks: Floats, higher: bool) -> None:
        if centres.shape[1] < 2:
            return
        correction = "no" if self.correction == "none" else self.correction.title()
        table.notes.append(
            "#: significantly worse than the best (one-tailed Wilcoxon rank-sum test, "
            f"{correction} correction, level {self.alpha:g})."
        )
        complete = ~np.isnan(centres).any(axis=1)
        if not complete.any():
            return
        test = statistics.friedman(centres[complete], higher)
        for title, values in (
            ("statistical rank", ranks[complete].mean(axis=0)),
            ("Friedman rank", test.mean_ranks),
        ):
            table.rows.append(
                [Entry(title), Entry(""), *(Entry(f"{value:.2f}") for value in values)]
            )
        table.notes.append(
            f"Ranks are means over the {complete.sum()} rows that have every algorithm. Friedman's "
            f"test: p = {test.p_value:.3g}."
        )

    def _correlate(self, centres: Floats) -> None:
        names, directions = list(self.results.indicators), list(self.results.indicators.values())
        known = (rows[~np.isnan(rows).any(axis=1)] for rows in centres)
        taus = [statistics.kendall(rows, directions) for rows in known if len(rows) > 2]
        if taus:
            self.taus = np.ma.masked_invalid(taus).mean(axis=0).filled(np.nan)
            rows = [
                [Entry(name), *(Entry("-" if np.isnan(tau) else f"{tau:.2f}") for tau in row)]
                for name, row in zip(names, self.taus, strict=True)
            ]
            self.tables.append(
                Table(
                    "Kendall's tau between the indicators' orders of the algorithms, mean over "
                    "the problems",
                    ["", *names],
                    rows,
                )
            )

    def _converge(self, tracked: str) -> None:
        table = self._table(
            f"{tracked} convergence: hit rate (mean evaluations of the runs that hit)"
        )
        table.header.insert(2, "threshold")
        for problem, n_obj in self.results.instances:
            cells = self.results._cells_of(problem, n_obj)
            if not cells:
                continue
            threshold = next(iter(cells.values()))["hit"]
            row = [Entry(problem), Entry(str(n_obj)), Entry(f"{threshold:g}")]
            for name in self.results.algorithms:
                curves = self.results.curves(name, problem, n_obj)
                found = curves and statistics.convergence(
                    curves, threshold, INDICATORS[tracked].higher_is_better
                )
                row.append(
                    Entry(
                        f"{found.hit_rate:.2f} ({found.evals:.0f})".replace("nan", "-")
                        if found
                        else "-"
                    )
                )
            table.rows.append(row)

    def _resemble(self) -> None:
        first = self.results.algorithms[0]
        table = self._table(f"Hausdorff similarity to {first}; lower is more alike")
        for problem, n_obj in self.results.instances:
            fronts = [
                [F for F in self.results.fronts(name, problem, n_obj) if len(F)]
                for name in self.results.algorithms
            ]
            values = [
                f"{statistics.hausdorff_similarity(own, fronts[0]):.4g}"
                if own and fronts[0]
                else "-"
                for own in fronts
            ]
            table.rows.append([Entry(text) for text in (problem, str(n_obj), *values)])
