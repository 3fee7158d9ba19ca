"""pyindicators list"""

import textwrap

import click

from pyindicators.algorithms.registry import ALGORITHMS
from pyindicators.indicators.named import INDICATORS
from pyindicators.problems.registry import PROBLEMS
from pyindicators.study.spec import ready_studies

_KINDS = ("indicators", "algorithms", "problems", "studies")


@click.command("list")
@click.argument("kind", type=click.Choice(_KINDS), required=False)
def command(kind: str | None) -> None:
    """Print the names that the other commands take; those of one kind, a line each."""
    tables = ([*INDICATORS], [*ALGORITHMS], [*PROBLEMS], [*ready_studies()])
    names = dict(zip(_KINDS, tables, strict=True))
    if kind is not None:
        click.echo("\n".join(names[kind]))
        return
    for title, table in names.items():
        lines = textwrap.wrap(" ".join(table), 78, break_on_hyphens=False)
        click.echo("\n  ".join([f"{title}:", *lines]))
