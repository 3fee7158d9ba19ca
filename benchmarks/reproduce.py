"""python -m benchmarks.reproduce [ALGORITHM ...]: our results against the papers'."""

import argparse
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from benchmarks.published import FOLDER, read_figures
from benchmarks.published.experiments import (
    EXPERIMENTS,
    comparable,
    departs,
    experiment_of,
    is_repeat,
)
from benchmarks.published.measure import Measured, measure
from pyindicators.algorithms.registry import ALGORITHMS

Row = list[str]
_INDICATORS = {"hv": "hypervolume", "spd": "Solow-Polasky", "riesz": "energy"}


def by_form(measured: list[Measured]) -> Iterator[tuple[Row, list[Measured]]]:
    for name in ALGORITHMS:
        for as_printed in (False, True):
            own = [
                one
                for one in measured
                if (one.figure.algorithm, one.as_printed) == (name, as_printed)
                and not is_repeat(one.figure)
            ]
            if own:
                yield (
                    [name, "printed" if as_printed else "default" if departs(name) else "both"],
                    own,
                )


def reach(measured: list[Measured]) -> Iterator[Row]:
    for title, own in by_form(measured):
        reached = [one.is_reached for one in own if one.figure.indicator == "hv"]
        share = f"{sum(reached)} of {len(reached)} ({np.mean(reached):.0%})"
        yield [*title, share, *(_ratios(own, indicator) for indicator in _INDICATORS)]


def _ratios(own: list[Measured], indicator: str) -> str:
    """Our value over the published one: the median over the cells, and the quartiles."""
    ratios = [one.value / one.figure.value for one in own if one.figure.indicator == indicator]
    if not ratios:
        return ""
    digits = ".3f" if indicator == "hv" else ".3g"
    low, middle, high = np.quantile(ratios, [0.25, 0.5, 0.75], method="nearest")
    return f"{middle:{digits}} ({low:{digits}} to {high:{digits}})"


def shortfalls(measured: list[Measured]) -> Iterator[Row]:
    for title, own in by_form(measured):
        cells = [
            f"{figure.problem}/{figure.n_obj} ({figure.table}) {value / figure.value - 1:+.1%}"
            for figure, _, value in (one for one in own if not one.is_reached)
            if figure.indicator == "hv"
        ]
        if cells:
            yield [*title, ", ".join(cells)]


def conclusions(measured: list[Measured]) -> Iterator[Row]:
    """On how many instances each paper's proposal beats each rival: published, default, printed."""
    columns: dict = defaultdict(lambda: defaultdict(dict))
    for figure, as_printed, value in measured:
        table = columns[experiment_of(figure), figure.table, figure.indicator]
        cell = table[figure.algorithm].setdefault((figure.problem, figure.n_obj), [figure.value])
        cell.append(value)
        if not as_printed and not departs(figure.algorithm):
            cell.append(value)
    for key in sorted(
        columns, key=lambda key: (EXPERIMENTS.index(key[0]), key[0].tables.index(key[1]))
    ):
        (source, _, proposal), table, indicator = key
        if proposal not in columns[key]:
            continue
        own, sign = columns[key].pop(proposal), -1 if indicator == "riesz" else 1
        duels = [_duel(name, own, cells, sign) for name, cells in columns[key].items()]
        if duels:
            yield [f"{source} {table}", proposal, _INDICATORS[indicator], "; ".join(duels)]


def _duel(name: str, own: dict, rival: dict, sign: int) -> str:
    """A count is bold if it puts the other side in the majority."""
    shared = own.keys() & rival.keys()
    forms = min(len(cell) for cell in (*own.values(), *rival.values()))
    wins = [sum(sign * own[at][k] > sign * rival[at][k] for at in shared) for k in range(forms)]
    leads = [2 * count - len(shared) for count in wins]
    counts = [
        f"**{n}**" if lead * leads[0] < 0 else str(n) for n, lead in zip(wins, leads, strict=True)
    ]
    return f"{name} {'/'.join(counts)} of {len(shared)}"


def print_table(header: Row, rows: Iterable[Row]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(row)} |".replace("  ", " "))
    print()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("algorithms", nargs="*", help="by default, all with published figures")
    parser.add_argument("--all", action="store_true", help="every instance, and not a sample")
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--workers", type=int, default=-1)
    parser.add_argument("--out", type=Path, default=Path("build/published"), help="keeps the runs")
    arguments = parser.parse_args()
    names, folder = arguments.algorithms, FOLDER
    if names and Path(names[0], "results.csv").is_file():
        folder = Path(names.pop(0))
    figures = comparable(read_figures(folder), arguments.all)
    known = {figure.algorithm for figure in figures}
    if unknown := set(names) - known:
        parser.error(f"no figures for {min(unknown)}; choose from {', '.join(sorted(known))}")
    figures = [figure for figure in figures if figure.algorithm in (names or known)]
    measured = measure(figures, arguments.seeds, arguments.out, arguments.workers)
    print_table(["algorithm", "form", "cells reached", *_INDICATORS.values()], reach(measured))
    print_table(
        ["table", "proposal", "by", "wins: published/default/printed"], conclusions(measured)
    )
    print_table(
        ["algorithm", "form", "not reached: problem/objectives (table)"], shortfalls(measured)
    )


if __name__ == "__main__":
    main()
