"""pyindicators report"""

from typing import Any

import click

from pyindicators.study.report import FORMATS, report


@click.command("report")
@click.argument("folder", metavar="DIR")
@click.option(
    "--format",
    type=click.Choice(list(FORMATS)),
    help="By default what the suffix of --out says, or a table.",
)
@click.option("--out", metavar="FILE", help="By default, standard output.")
@click.option(
    "--statistic", type=click.Choice(["mean", "median"]), default="mean", show_default=True
)
@click.option(
    "--correction",
    type=click.Choice(["holm", "bonferroni", "none"]),
    default="holm",
    show_default=True,
)
@click.option("--alpha", default=0.05, show_default=True, help="Significance level.")
@click.option(
    "--similarity", is_flag=True, help="Add each algorithm's Hausdorff similarity to the first."
)
def command(folder: str, out: str | None, **options: Any) -> None:
    """Write the tables and figures of the study stored in DIR."""
    text = report(folder, out=out, **options)
    if out is None:
        click.echo(text, nl=False)
