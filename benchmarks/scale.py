"""Threads, memory, large inputs, files, import and studies."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import moocore
import numpy as np

import pyindicators as pi
from benchmarks.inputs import sphere
from benchmarks.timing import Bench, duration, timed

_PROBE = """
import re, time, pyindicators as pi
from benchmarks.inputs import sphere, uniform
def peak():
    return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1000
{setup}
open("/proc/self/clear_refs", "w").write("5")
before, began = peak(), time.perf_counter()
{work}
print(time.perf_counter() - began, peak() - before)
"""
# Title, set-up and work.
_LARGE = [
    (
        "IGD+ contributions, 100000 × 100000 × 3",
        "A, Z = sphere(10**5, 3), sphere(10**5, 3, 2)",
        "pi.igd_plus_contributions(A, Z)",
    ),
    (
        "ranks and hypervolume, 1000000 × 3",
        "A, B = uniform(10**6, 3), sphere(10**6, 3)",
        "pi.pareto_rank(A), pi.pareto_rank(B), pi.hypervolume(B, 1.1)",
    ),
    ("Riesz selection, 200 of 50000 × 5", "A = sphere(50000, 5)", "pi.select_subset(A, 200)"),
    ("hypervolume, 1260 × 6", "A = sphere(1260, 6)", "pi.hypervolume(A, 1.1)"),
    (
        "hypervolume estimate, 2200 × 15",
        "A = sphere(2200, 15)",
        "pi.hypervolume_estimate(A, 1.1, seed=1)",
    ),
    (
        "Solow-Polasky, 1200 × 3",
        "A = sphere(1200, 3); pi.solow_polasky(A[:2])",
        "pi.solow_polasky(A)",
    ),
    ("reference front, 3000 × 10", "problem = pi.WFG4(10)", "problem.reference_front(3000)"),
    (
        "mihps, population 1200",
        "pi.minimize",
        "pi.minimize('dtlz2', pi.MIHPS(pop_size=1200), 50_000, 1)",
    ),
    (
        "sms-emoa, 50,000 evaluations",
        "pi.minimize",
        "pi.minimize('dtlz2', 'sms-emoa', 50_000, 1)",
    ),
    (
        "sms-emoa, 500,000 evaluations",
        "pi.minimize",
        "pi.minimize('dtlz2', 'sms-emoa', 500_000, 1)",
    ),
]


def _python(code: str) -> str:
    return subprocess.run(
        [sys.executable, "-c", code], check=True, capture_output=True, text=True
    ).stdout


def _measure(bench: Bench, title: str, setup: str, work: str) -> None:
    """Peak memory is read from /proc, so this needs Linux."""
    if bench.wants(title) and sys.platform == "linux":
        seconds, added = map(float, _python(_PROBE.format(setup=setup, work=work)).split())
        bench.row(title, f"{duration(seconds)}, {added:.0f} MB", "", "")


def run(bench: Bench) -> None:
    A = sphere(220, 10)
    bench.race(
        "two threads, hypervolume 220 × 10",
        lambda: pi.hypervolume(A, 1.1, workers=2),
        {"one thread": lambda: pi.hypervolume(A, 1.1)},
    )
    for large in _LARGE:
        _measure(bench, *large)
    if bench.wants("import"):
        probe = (
            "import time, numpy; t = time.perf_counter(); import pyindicators as pi; "
            "pi.hypervolume; print(time.perf_counter() - t)"
        )
        bench.row(
            "import after NumPy, up to `pi.hypervolume`",
            duration(min(float(_python(probe)) for _ in range(9))),
            "",
            "",
        )
    with tempfile.TemporaryDirectory() as folder:
        if bench.wants("reading"):
            path = Path(folder, "rows.txt")
            pi.write_fronts(path, sphere(10**6, 3))
            bench.race(
                "reading 1000000 × 3",
                lambda: pi.read_fronts(path)[0],
                {"moocore": lambda: moocore.read_datasets(path)[:, :-1]},
                np.array_equal,
            )
        _studies(bench, folder)


def _study(spec: dict[str, object], folder: str, workers: int) -> list[float]:
    out = tempfile.mkdtemp(dir=folder)
    pi.study.run(spec, out, workers=workers)
    return [record["hv"] for record in pi.study.load(out).records()]


def _studies(bench: Bench, folder: str) -> None:
    usual = {"algorithms": ["mihps"], "problems": ["wfg4"], "seeds": 60, "max_evals": 20_000}
    bench.race(
        "two workers, study of 60 runs",
        partial(_study, usual, folder, 2),
        {"one worker": partial(_study, usual, folder, 1)},
    )
    if not bench.wants("study of 5,000 runs"):
        return
    problems = ["wfg4", "minus-wfg4"]
    algorithms = ["igd+-maoea", "igd-maoea", "eps+-maoea", "r2-emoa", "nsga3"]
    huge = {
        "algorithms": algorithms,
        "problems": problems,
        "n_obj": [2, 3],
        "seeds": 250,
        "max_evals": 120,
        "indicators": ["hv", "igd+"],
    }
    out = f"{folder}/huge"
    seconds = timed(partial(pi.study.run, huge, out, workers=1))[0]
    bench.row("study of 5,000 runs of 120 evaluations, each", duration(seconds / 5000), "", "")
    _measure(
        bench,
        "resuming a study of 5,000 runs",
        "",
        f"assert pi.study.run({huge}, {out!r}).reused == 5000",
    )
    _measure(
        bench,
        "HTML report of a study of 5,000 runs",
        "",
        f"pi.study.report({out!r}, 'html')",
    )
