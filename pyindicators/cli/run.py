"""pyindicators run"""

from time import monotonic
from typing import Any

import click

from pyindicators._files import check_writable
from pyindicators.algorithms.registry import get_algorithm
from pyindicators.cli import _options
from pyindicators.cli._output import note, progress, put_records
from pyindicators.cli._yardstick import NOTHING_INSIDE
from pyindicators.indicators.named import Indicator, slug_of
from pyindicators.io.writing import write_fronts
from pyindicators.plot.canvas import check_picture
from pyindicators.plot.fronts import save_front
from pyindicators.problems.base import Problem
from pyindicators.problems.benchmark import Benchmark
from pyindicators.problems.registry import find_problem
from pyindicators.problems.scoring import indicator_for
from pyindicators.run.minimize import minimize
from pyindicators.run.result import EvaluationError, Interrupted, Result
from pyindicators.search.base import DEFAULT_BUDGET


@click.command("run")
@_options.problem_options
@click.option(
    "--algorithm", "-a", default="auto", show_default=True, help="See `pyindicators list`."
)
@click.option("--pop-size", type=int, help="By default, the paper's.")
@click.option(
    "--option",
    "-o",
    "pairs",
    multiple=True,
    metavar="NAME=VALUE",
    help="Of the algorithm, such as sbx_eta=30.",
)
@click.option("--max-evals", type=int, help=f"[default: {DEFAULT_BUDGET}]")
@click.option("--max-time", type=float, help="In seconds.")
@click.option("--seed", type=int, help="By default a fresh one, which is printed.")
@click.option("--skip-failures", is_flag=True, help="Count failed evaluations and go on.")
@click.option(
    "--checkpoint", metavar="FILE", help="Save to this file as the run goes, and resume from it."
)
@click.option("--indicator", "-i", "indicators", metavar="hv,igd+", help="To print for the front.")
@click.option(
    "--ref", metavar="3,5,7", help="Hypervolume reference point; by default the customary one."
)
@click.option("--out", metavar="FILE", help="Write the front's objectives.")
@click.option("--out-x", metavar="FILE", help="Write the front's variables.")
@click.option("--plot", metavar="FILE", help="Draw the front.")
@_options.format_option
def command(
    problem: str,
    n_obj: int | None,
    n_var: int | None,
    problem_option: tuple[str, ...],
    algorithm: str,
    pop_size: int | None,
    pairs: tuple[str, ...],
    max_evals: int | None,
    max_time: float | None,
    seed: int | None,
    skip_failures: bool,
    checkpoint: str | None,
    indicators: str | None,
    ref: str | None,
    form: str,
    **files: str | None,
) -> None:
    """Optimize PROBLEM: a test problem's name, or your own as module:object."""
    found = find_problem(problem, **_options.settings(problem_option, n_obj=n_obj, n_var=n_var))
    method = get_algorithm(algorithm, **_options.settings(pairs, pop_size=pop_size))
    chosen = _indicators(found, indicators, ref)
    for path in filter(None, files.values()):
        check_writable(path)
    if files["plot"]:
        check_picture(files["plot"])
    began = monotonic()
    try:
        with progress(f"{algorithm} on {found.name}") as advance:
            result = minimize(
                found,
                method,
                max_evals,
                seed,
                max_time=max_time,
                on_failure="skip" if skip_failures else "raise",
                checkpoint=checkpoint,
                callback=lambda run: advance(run.n_evals, run.max_evals or 0),
            )
    except (EvaluationError, Interrupted) as stop:
        if len(stop.result.F) and any(files.values()):
            _write(stop.result, found, **files)
            note(f"wrote the front as it was after {stop.result.n_evals} evaluations")
        raise (
            ValueError(str(stop).replace("on_failure='skip'", "--skip-failures"))
            if isinstance(stop, ValueError)
            else stop
        ) from None
    record: dict[str, Any] = {
        "problem": found.name,
        "algorithm": algorithm,
        "seed": result.seed,
        "n_evals": result.n_evals,
    }
    record |= {"seconds": round(monotonic() - began, 2), "n_points": len(result.F)}
    if result.n_failed:
        record["n_failed"] = result.n_failed
    if not len(result.F):
        raise ValueError(
            f"no feasible point was found in {result.n_evals} evaluations, of which "
            f"{result.n_failed} failed"
        )
    _write(result, found, **files)
    record |= {indicator.name: indicator(result.F) for indicator in chosen}
    if 0 in (record.get("hv"), record.get("hv-estimate")):
        record["note"] = NOTHING_INSIDE
    put_records([record], form)


def _indicators(problem: Problem, names: str | None, ref: str | None) -> list[Indicator]:
    volume = "hv" if problem.n_obj <= 8 else "hv-estimate"
    known = isinstance(problem, Benchmark)
    default = [volume, "igd+", "eps+"] if known else [volume] * (ref is not None)
    chosen = []
    for slug in map(slug_of, _options.names(names) or default):
        options = {}
        if slug.startswith("hv") and ref is not None:
            options["ref"] = _options.point(ref, problem.n_obj, "--ref")
        elif slug.startswith("hv") and isinstance(problem, Benchmark):
            note(f"the reference point is {_options.listed(problem.hv_ref)}; --ref sets it")
        chosen.append(indicator_for(slug, problem, **options))
    return chosen


def _write(
    result: Result, problem: Problem, out: str | None, out_x: str | None, plot: str | None
) -> None:
    if out:
        _options.put_fronts([result.F], out)
    if out_x:
        write_fronts(out_x, result.X, prefix="x")
    if plot:
        truth = problem.reference_front(600) if isinstance(problem, Benchmark) else None
        save_front(plot, result, truth, f"{result.algorithm} on {problem.name}")
