"""pyindicators select"""

from typing import Any

import click
import numpy as np

from pyindicators.cli import _options
from pyindicators.cli._output import note, progress
from pyindicators.cli._yardstick import read_reference
from pyindicators.io.reading import read_fronts
from pyindicators.subset import _criterion, _ref_beyond, select_subset


@click.command("select")
@click.argument("file")
@click.option("--size", type=int, required=True, help="Number of points to keep of each set.")
@click.option("--by", default="riesz", show_default=True, help="riesz, hv, igd, igd+, eps+ or r2.")
@click.option(
    "--ref", metavar="3,5,7", help="Hypervolume reference point; by default just beyond all points."
)
@click.option(
    "--reference", metavar="FILE", help="Reference front; by default the set's own best points."
)
@click.option(
    "--option",
    "-o",
    "pairs",
    multiple=True,
    metavar="NAME=VALUE",
    help="Such as s=3 or utility=che.",
)
@click.option(
    "--indices", is_flag=True, help="Print row numbers from 0, a line a set, and no points."
)
@click.option("--out", metavar="FILE", help="By default, standard output.")
@_options.direction_options
@_options.reading_options
def command(
    file: str,
    size: int,
    by: str,
    ref: str | None,
    reference: str | None,
    pairs: tuple[str, ...],
    indices: bool,
    out: str | None,
    maximize: bool,
    maximize_only: str | None,
    **reading: Any,
) -> None:
    """Keep the points of each set in FILE that best stand for it."""
    fronts = read_fronts(file, **reading)
    n_obj, options = fronts[0].shape[1], _options.settings(pairs)
    flags = _options.directions(maximize, maximize_only, n_obj)
    if reference is not None:
        options["reference"] = read_reference(reference, n_obj, reading)
    if ref is not None:
        options["ref"] = _options.point(ref, n_obj, "--ref")
    if (
        _criterion(by, options) == "hv"
        and "ref" not in options
        and np.isfinite(np.vstack(fronts)).all()
    ):
        signs = np.where(flags, -1, 1)
        options["ref"] = _ref_beyond(np.vstack(fronts) * signs) * signs
        note(f"the reference point is {_options.listed(options['ref'])}; --ref sets it")
    chosen = []
    with progress("selecting") as advance:
        for number, front in enumerate(fronts):
            advance(number, len(fronts))
            try:
                chosen.append(select_subset(front, size, by, maximize=flags, **options))
            except ValueError as error:
                raise ValueError(f"{file}, set {number}: {error}") from None
    if indices:
        click.echo("\n".join(" ".join(map(str, rows)) for rows in chosen))
    if out or not indices:
        _options.put_fronts([front[rows] for front, rows in zip(fronts, chosen, strict=True)], out)
