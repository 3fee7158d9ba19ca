"""python -m benchmarks.reproduce PUBLISHED [ALGORITHM ...]: our results against the papers'."""

import argparse
from pathlib import Path

import numpy as np

import pyindicators as pi
from benchmarks.published import Figure, read_figures, run_study

ALGORITHMS = (
    "mihps",
    "mombi3",
    "igd+-emoa",
    "igd+-maoea",
    "cri-emoa",
    "eib-moea",
    "cmib-moea",
    "pfi-emoa",
)
# Columns that repeat another table's, and so are no further evidence.
_REPEATS = {
    ("mihps-2018", "6", "mihps"),
    ("igdplus-emoa-2016", "IV", "igd+-emoa"),
    ("mombi3-2017", "3", "mombi3"),
    ("mombi3-2017", "4", "mombi3"),
}


def compare(algorithm: str, figures: list[Figure], seeds: int, out: Path) -> None:
    own = [
        f
        for f in figures
        if f.algorithm == algorithm and (f.source, f.table, algorithm) not in _REPEATS
    ]
    cells = [figure for figure in own if figure.indicator == "hv"]
    problems = [cell.entry(with_operators=True) for cell in cells]
    results = run_study({"algorithms": [algorithm], "problems": problems, "seeds": seeds}, out)
    misses = []
    for cell in cells:
        mean = results.values("hv", *cell.instance)[algorithm].mean()
        if mean < cell.value - max(2 * cell.std, 0.001 * cell.value):
            misses.append(
                f"{cell.problem}/{cell.n_obj} ({cell.table}) {mean / cell.value - 1:+.2%}"
            )
    reached = len(cells) - len(misses)
    diversity = [_diversity(kind, own, cells, results) for kind in ("spd", "riesz")]
    print(
        f"| {algorithm} | {reached} of {len(cells)} ({reached / len(cells):.0%}) | "
        f"{' | '.join(diversity)} | {', '.join(misses)} |",
        flush=True,
    )


def _diversity(kind: str, own: list[Figure], cells: list[Figure], results: pi.study.Results) -> str:
    """Our median over the published value: its median over the cells, and its quartiles."""
    ratios = []
    for figure in own:
        same = [
            cell
            for cell in cells
            if cell.settings | {"table": ""} == figure.settings | {"table": ""}
        ]
        if figure.indicator == kind and same and figure.value:
            options = (
                {"s": figure.n_obj} if (kind, figure.source) == ("riesz", "mihps-2018") else {}
            )
            indicator = pi.get_indicator(kind, **options)
            fronts = results.fronts(figure.algorithm, *same[0].instance)
            ratios.append(np.median([indicator(front) for front in fronts]) / figure.value)
    if not ratios:
        return ""
    low, middle, high = np.quantile(ratios, [0.25, 0.5, 0.75], method="nearest")
    return f"{middle:.3g} ({low:.3g} to {high:.3g})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("published", type=Path, help="a folder with results.csv and settings.csv")
    parser.add_argument("algorithms", nargs="*", default=ALGORITHMS)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--out", type=Path, default=Path("build/published"), help="keeps the runs")
    arguments = parser.parse_args()
    figures = read_figures(arguments.published)
    print(
        "| algorithm | cells reached | Solow-Polasky | energy | misses: problem/objectives "
        "(table) |"
    )
    print("| --- | --- | --- | --- | --- |")
    for algorithm in arguments.algorithms:
        compare(algorithm, figures, arguments.seeds, arguments.out)


if __name__ == "__main__":
    main()
