"""pyindicators score"""

from typing import Any

import click

from pyindicators.cli import _options
from pyindicators.cli._forecast import check_affordable
from pyindicators.cli._output import progress, put_records
from pyindicators.cli._yardstick import Yardstick, read_reference
from pyindicators.indicators.named import parameters_of, slug_of
from pyindicators.io.reading import read_fronts


@click.command("score")
@click.argument("files", nargs=-1, required=True)
@click.option(
    "--indicator",
    "-i",
    "indicators",
    multiple=True,
    default=["hv"],
    metavar="hv,igd+",
    help="See `pyindicators list`.  [default: hv]",
)
@click.option(
    "--ref", metavar="3,5,7", help="Hypervolume reference point; by default just beyond all files."
)
@click.option(
    "--reference", metavar="FILE", help="Reference front; by default the best points of all files."
)
@click.option(
    "--ideal", metavar="0,0,0", help="R2's ideal point; by default the best values of all files."
)
@click.option(
    "--option",
    "-o",
    "pairs",
    multiple=True,
    metavar="NAME=VALUE",
    help="Such as p=2, s=3, theta=5 or utility=che.",
)
@click.option(
    "--normalize",
    is_flag=True,
    help="Scale all files together, from 0 (best) to 1; --ref and --ideal are then in those units.",
)
@_options.direction_options
@_options.format_option
@click.option("--workers", default=1, help="Threads; -1 for all cores.")
@click.option("--force", is_flag=True, help="Compute an exact hypervolume even if it takes hours.")
@_options.reading_options
def command(
    files: tuple[str, ...],
    indicators: tuple[str, ...],
    ref: str | None,
    reference: str | None,
    ideal: str | None,
    pairs: tuple[str, ...],
    normalize: bool,
    maximize: bool,
    maximize_only: str | None,
    form: str,
    workers: int,
    force: bool,
    **reading: Any,
) -> None:
    """Print indicator values for each set of points in FILES ("-" is standard input)."""
    slugs = {name: slug_of(name) for name in _options.names(",".join(indicators)) or ()}
    options = _options.settings(pairs)
    for option in options:
        if not any(option in parameters_of(slug) for slug in slugs.values()):
            raise ValueError(f"no chosen indicator has the option {option!r}")
    sets = [
        (file, number, front)
        for file in files
        for number, front in enumerate(read_fronts(file, **reading))
    ]
    n_obj = sets[0][2].shape[1]
    targets = None if reference is None else read_reference(reference, n_obj, reading)
    for file, _, front in sets:
        if front.shape[1] != n_obj:
            raise ValueError(f"{file} has {front.shape[1]} objectives, but {files[0]} has {n_obj}")
    flags = _options.directions(maximize, maximize_only, n_obj)
    yardstick = Yardstick([front for *_, front in sets], targets, flags, ref, ideal)
    if normalize:
        yardstick.normalize()
    chosen = {
        name: yardstick.indicator(slug, options | {"workers": workers})
        for name, slug in slugs.items()
    }
    if "hv" in slugs.values():
        check_affordable(max(yardstick.fronts, key=len), yardstick.ref, yardstick.maximize, force)
    records: list[dict[str, Any]] = []
    with progress("scoring") as advance:
        for (file, number, _), front in zip(sets, yardstick.fronts, strict=True):
            advance(len(records), len(sets))
            try:
                records.append(
                    {
                        "file": file,
                        "set": number,
                        **yardstick.record(front, chosen, options | {"workers": workers}),
                    }
                )
            except ValueError as error:
                raise ValueError(f"{file}, set {number}: {error}") from None
    put_records(records, form)
