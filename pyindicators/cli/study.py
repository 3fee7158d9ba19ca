"""pyindicators study"""

import click

from pyindicators.cli._output import progress
from pyindicators.study.runner import run

_MAX_FAILURES_SHOWN = 20


@click.command("study")
@click.argument("spec")
@click.option("--out", required=True, metavar="DIR", help="Where runs are stored, and found again.")
@click.option("--workers", default=-1, help="Local processes; by default one for each core.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead.")
@click.option("--quick", is_flag=True, help="Run the study's short form.")
def command(spec: str, out: str, workers: int, scheduler: str | None, quick: bool) -> int:
    """Run what is missing of SPEC: a TOML file, or a ready study (see `pyindicators list`)."""
    with progress("runs") as advance:
        summary = run(
            spec, out, workers=workers, scheduler=scheduler, quick=quick, progress=advance
        )
    for failure in summary.failures[:_MAX_FAILURES_SHOWN]:
        click.echo(f"failed: {' '.join(failure.split())}", err=True)
    click.echo(
        f"{summary.done} runs done, {summary.reused} already stored, {len(summary.failures)} failed"
    )
    return int(bool(summary.failures))
