"""Notes, progress and records on the terminal."""

import json
import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import click

from pyindicators.io.records import aligned, as_csv


def note(message: str) -> None:
    click.echo(f"note: {message}", err=True)


@contextmanager
def progress(title: str) -> Iterator[Callable[[int, int], None]]:
    """Gives a function of (done, total). Off a terminal, a line is printed now and then."""
    if not sys.stderr.isatty():
        yield _Lines(title)
        return
    from rich import progress as bars
    from rich.console import Console

    columns = (
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.MofNCompleteColumn(),
        bars.TimeRemainingColumn(),
    )
    with bars.Progress(
        *columns,
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        speed_estimate_period=600,
    ) as bar:
        task = bar.add_task(title, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


class _Lines:
    def __init__(self, title: str) -> None:
        from time import monotonic

        self.title, self.clock, self.began, self.due = title, monotonic, monotonic(), 2.0

    def __call__(self, done: int, total: int) -> None:
        elapsed = self.clock() - self.began
        if elapsed > self.due and 0 < done < total:
            self.due = elapsed + min(elapsed, 30)
            click.echo(
                f"{self.title}: {done}/{total}, about {elapsed / done * (total - done):.0f} s left",
                err=True,
            )


def put_records(records: list[dict[str, Any]], form: str) -> None:
    header = list(dict.fromkeys(key for record in records for key in record))
    rows = [[record.get(key, "") for key in header] for record in records]
    if form == "json":
        # JSON has no infinity, so it goes as a string.
        plain = [
            {
                key: str(value) if value in (math.inf, -math.inf) else value
                for key, value in record.items()
            }
            for record in records
        ]
        click.echo(json.dumps(plain, indent=2))
    elif form == "csv":
        click.echo(as_csv([header, *rows]), nl=False)
    else:
        click.echo(
            aligned(
                [
                    header,
                    *(
                        [f"{cell:.10g}" if isinstance(cell, float) else str(cell) for cell in row]
                        for row in rows
                    ),
                ]
            ),
            nl=False,
        )
