"""python -m benchmarks.default PUBLISHED: `auto` against the best published values, and pymoo."""

import argparse
import zlib
from pathlib import Path

import numpy as np
from distributed import Client, LocalCluster

from benchmarks.published import Figure, read_figures, run_study
from pyindicators.compat import accelerate

_TABLES = {
    ("mihps-2018", "4"),
    ("mombi3-2017", "6"),
    *(("thesis-2020", table) for table in ("6.3", "6.4", "6.5")),
}
_RIVALS = ("pymoo:nsga3", "pymoo:sms-emoa")


def is_held_out(figure: Figure) -> bool:
    """A fixed, arbitrary half. An instance falls on the same side in every table."""
    return zlib.crc32(f"{figure.problem} {figure.n_obj}".encode()) % 2 == 1


def against_published(best: list[Figure], seeds: int, out: Path) -> None:
    problems = [figure.entry(with_operators=False) for figure in best]
    results = run_study({"algorithms": ["auto"], "problems": problems, "seeds": seeds}, out)
    leads = [
        (figure, results.values("hv", *figure.instance)["auto"].mean() / figure.value - 1)
        for figure in best
    ]
    groups = {
        "development": [pair for pair in leads if not is_held_out(pair[0])],
        "held out": [pair for pair in leads if is_held_out(pair[0])],
    }
    groups |= {
        f"{m} objectives": [pair for pair in leads if pair[0].n_obj == m]
        for m in sorted({figure.n_obj for figure in best})
    }
    print(
        "| instances | at least the best | over 2% behind | median lead |\n| --- | --- | --- | "
        "--- |"
    )
    for title, pairs in (groups | {"all": leads}).items():
        values = np.array([lead for _, lead in pairs])
        print(
            f"| {title} | {(values >= 0).sum()} of {len(values)} ({(values >= 0).mean():.0%}) | "
            f"{(values < -0.02).sum()} | {np.median(values):+.2%} |"
        )
    losses = sorted((pair for pair in leads if pair[1] < 0), key=lambda pair: pair[1])
    print(
        "\nBehind:",
        ", ".join(f"{f.problem}/{f.n_obj} ({f.table}) {100 * lead:.3g}%" for f, lead in losses),
    )


def against_pymoo(best: list[Figure], seeds: int, every: int, out: Path) -> None:
    distinct = {(figure.problem, figure.n_obj): figure for figure in best if figure.n_obj <= 5}
    chosen = list(distinct.values())[::every]
    problems = [figure.entry(with_operators=False) for figure in chosen]
    spec = {"algorithms": ["auto", *_RIVALS], "problems": problems, "seeds": seeds}
    # On moocore, one run of pymoo's SMS-EMOA in five objectives takes over half an hour. A cluster
    # lets its workers be switched to our kernels, which only makes the rival quicker.
    with (
        LocalCluster(host="127.0.0.1", dashboard_address=None, threads_per_worker=1) as cluster,
        Client(cluster) as client,
    ):
        client.run(lambda: accelerate("pymoo").switched)
        results = run_study(spec, out, cluster.scheduler_address)
    runs: dict[tuple[str, str, int], list[list[float]]] = {}
    for record in results.records():
        runs.setdefault((record["algorithm"], record["problem"], record["n_obj"]), []).append(
            [record["hv"], record["seconds"]]
        )
    print(
        "\n| rival | auto has more hypervolume | auto is quicker | median ratio of times |\n| --- "
        "| --- | --- | --- |"
    )
    losses = []
    for rival in _RIVALS:
        ours, theirs = (
            np.array([np.mean(runs[name, *figure.instance], axis=0) for figure in chosen])
            for name in ("auto", rival)
        )
        better, quicker = (ours[:, 0] > theirs[:, 0]).sum(), (ours[:, 1] < theirs[:, 1]).sum()
        print(
            f"| {rival} | {better} of {len(chosen)} | {quicker} of {len(chosen)} | "
            f"{np.median(theirs[:, 1] / ours[:, 1]):.1f}× |"
        )
        for title, lost in (
            ("has no less hypervolume", ours[:, 0] <= theirs[:, 0]),
            ("is no slower", ours[:, 1] >= theirs[:, 1]),
        ):
            names = [f"{chosen[row].problem}/{chosen[row].n_obj}" for row in np.flatnonzero(lost)]
            losses.append(f"{rival} {title} on: {', '.join(names) or 'none'}")
    print("", *losses, sep="\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("published", type=Path, help="a folder with results.csv and settings.csv")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--rival-seeds", type=int, default=10, help="0 leaves pymoo out")
    parser.add_argument(
        "--rival-every", type=int, default=1, help="race pymoo on every n-th instance"
    )
    parser.add_argument("--out", type=Path, default=Path("build/published"), help="keeps the runs")
    arguments = parser.parse_args()
    best: dict[tuple[str, int], Figure] = {}
    for figure in read_figures(arguments.published):
        if figure.indicator == "hv" and (figure.source, figure.table) in _TABLES:
            best[figure.instance] = max(
                figure, best.get(figure.instance, figure), key=lambda f: f.value
            )
    against_published(list(best.values()), arguments.seeds, arguments.out)
    if arguments.rival_seeds:
        # A study of its own, so that all the times come from one run.
        race = arguments.out / "race"
        against_pymoo(list(best.values()), arguments.rival_seeds, arguments.rival_every, race)


if __name__ == "__main__":
    main()
