"""python -m benchmarks.default [SECTION ...]: the tables of docs/default.md."""

import argparse
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from time import process_time

import numpy as np

import pyindicators as pi
from benchmarks.quality import bbob, papers, scores
from benchmarks.quality.ablations import ABLATIONS
from benchmarks.quality.suites import CONSTRAINED, RE, UF, is_held_out

AUTO = pi.Auto()


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def header(*cells: str) -> None:
    row(*cells)
    row(*["---"] * len(cells))


def geometric_mean(ratios: Iterable[float]) -> float:
    return float(np.exp(np.log(list(ratios)).mean()))


def halves(title: str, ratios: dict[str, float], bar: float) -> None:
    for half in ("development", "held out"):
        own = {name: r for name, r in ratios.items() if is_held_out(name) == (half == "held out")}
        behind = [f"{name} {ratio:.3f}" for name, ratio in own.items() if ratio < bar]
        count = f"{len(own) - len(behind)} of {len(own)}"
        row(f"{title}, {half}", count, f"{geometric_mean(own.values()):.2f}", ", ".join(behind))


def on_bbob(options: argparse.Namespace) -> None:
    header("variables", "evaluations a variable", "development", "held out", "the records")
    for n_var in (5, 10, 20):
        for each in (20, 100, 1000):
            shares = [
                bbob.reached(AUTO, n_var, each, list(range(first, first + options.instances)))
                for first in (1, 6)
            ]
            row(n_var, each, *(f"{share:.3f}" for share in (*shares, bbob.record(n_var, each))))


def on_long_runs(names: tuple[str, ...], title: str, options: argparse.Namespace) -> None:
    found = {n: scores.against_evolution(AUTO, n, options.seeds, options.out) for n in names}
    header("problems", "within 2%", "geometric mean", "behind")
    halves(title, {name: ratio for name, (ratio, _, _) in found.items()}, 0.98)
    for side, who in enumerate(("auto", "NSGA-II"), 1):
        empty = [f"{name} ({counts[side]})" for name, counts in found.items() if counts[side]]
        print(f"\nRuns of {who} with nothing feasible: {', '.join(empty) or 'none'}")


def on_engineering(options: argparse.Namespace) -> None:
    header("evaluations", "at least TPE's", "geometric mean", "behind")
    for budget in (100, 200, 1000):
        ratios = {n: scores.against_tpe(AUTO, n, budget, options.seeds, options.out) for n in RE}
        halves(str(budget), ratios, 1)


def on_papers(options: argparse.Namespace) -> None:
    leads = [(one, papers.ratio(AUTO, one, options.seeds) - 1) for one in papers.best_figures()]
    groups: dict[str, list[float]] = {"development": [], "held out": []}
    for figure, lead in sorted(leads, key=lambda pair: pair[0].n_obj):
        groups["held out" if papers.is_held_out(figure) else "development"].append(lead)
        groups.setdefault(f"{figure.n_obj} objectives", []).append(lead)
    header("instances", "at least the best", "over 2% behind")
    for title, group in (groups | {"all": [lead for _, lead in leads]}).items():
        values = np.array(group)
        count = f"{(values >= 0).sum()} of {len(values)} ({(values >= 0).mean():.0%})"
        row(title, count, (values < -0.02).sum())
    losses = sorted((lead, f"{one.problem}/{one.n_obj}") for one, lead in leads if lead < 0)
    print("\nBehind:", ", ".join(f"{name} {100 * lead:.3g}%" for lead, name in losses))


def on_dtlz4(options: argparse.Namespace) -> None:
    header("objectives", "runs that collapse")
    for n_obj, runs in ((2, 20), (3, 20), (5, 5)):
        row(n_obj, f"{papers.collapses(AUTO, n_obj, runs)} of {runs}")


def on_time(options: argparse.Namespace) -> None:
    header("variables", "objectives", "processor time an evaluation, in a run of 1000")
    for n_var, n_obj in ((10, 2), (30, 3), (200, 3), (15, 6), (20, 10)):
        began = process_time()
        pi.minimize(pi.DTLZ2(n_obj, n_var=n_var), AUTO, 1000, 1)
        row(n_var, n_obj, f"{process_time() - began:.2f} ms")


def on_ablations(options: argparse.Namespace) -> None:
    """On development problems. A mechanism is measured only where the plan uses it."""

    def evolution(names: tuple[str, ...], algorithm: pi.Algorithm) -> float:
        runs = (scores.against_evolution(algorithm, n, options.seeds, options.out) for n in names)
        return geometric_mean(ratio for ratio, _, _ in runs)

    def deceptive(algorithm: pi.Algorithm) -> float:
        figures = (
            one
            for one in papers.best_figures()
            if one.problem in ("dtlz3", "wfg9") and one.n_obj <= 3 and not papers.is_held_out(one)
        )
        return geometric_mean(papers.ratio(algorithm, one, options.seeds) for one in figures)

    constrained, lavish = {"niches", "relaxation"}, {"exploring first"}
    usual = set(ABLATIONS) - constrained - lavish
    columns: dict[str, tuple[Callable[[pi.Algorithm], float], set[str]]] = {
        "bbob, 20": (lambda algorithm: bbob.reached(algorithm, 10, 20, [1]), usual),
        "bbob, 1000": (lambda algorithm: bbob.reached(algorithm, 5, 1000, [1]), usual),
        "UF": (partial(evolution, UF[::2]), usual | {"niches"}),
        "constrained": (partial(evolution, CONSTRAINED[::2]), constrained),
        "DTLZ3, WFG9": (deceptive, lavish),
    }
    header("without", *columns)
    for name, algorithm in ABLATIONS.items():
        cells = (
            f"{score(algorithm):.3f}" if name in {"nothing", *names} else ""
            for score, names in columns.values()
        )
        row(name, *cells)


SECTIONS: dict[str, Callable[[argparse.Namespace], None]] = {
    "bbob": on_bbob,
    "uf": partial(on_long_runs, UF, "UF"),
    "constrained": partial(on_long_runs, CONSTRAINED, "MW and C-DTLZ"),
    "re": on_engineering,
    "papers": on_papers,
    "dtlz4": on_dtlz4,
    "time": on_time,
    "ablations": on_ablations,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=", ".join(SECTIONS))
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--instances", type=int, default=1, choices=range(1, 6), help="of bbob")
    parser.add_argument("--out", type=Path, default=Path("build/rivals"), help="keeps rivals' runs")
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"unknown sections: {', '.join(unknown)}")
    for section in options.sections or SECTIONS:
        print(f"\n### {section}\n")
        SECTIONS[section](options)


if __name__ == "__main__":
    main()
