"""pyindicators score"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import click
import numpy as np

from pyindicators._types import Flags, Floats
from pyindicators.cli import _options
from pyindicators.cli._forecast import check_affordable
from pyindicators.cli._output import note, progress, put_records
from pyindicators.dominance import is_nondominated
from pyindicators.indicators.estimate import hypervolume_estimate
from pyindicators.indicators.named import Indicator, get_indicator, parameters_of, slug_of
from pyindicators.io.reading import read_fronts
from pyindicators.search.generational import normalized
from pyindicators.subset import _ref_beyond
from pyindicators.weights import uniform_weights

_NOTHING_INSIDE = "no point dominates the reference point"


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
    common = _Common([front for *_, front in sets], targets, flags, ref, ideal)
    if normalize:
        common.normalize()
    chosen = {
        name: common.indicator(slug, options | {"workers": workers}) for name, slug in slugs.items()
    }
    if "hv" in slugs.values():
        check_affordable(max(common.fronts, key=len), common.ref, common.maximize, force)
    records: list[dict[str, Any]] = []
    with progress("scoring") as advance:
        for (file, number, _), front in zip(sets, common.fronts, strict=True):
            advance(len(records), len(sets))
            try:
                records.append(
                    {
                        "file": file,
                        "set": number,
                        **common.record(front, chosen, options | {"workers": workers}),
                    }
                )
            except ValueError as error:
                raise ValueError(f"{file}, set {number}: {error}") from None
    put_records(records, form)


def read_reference(path: str, n_obj: int, reading: dict[str, Any]) -> Floats:
    """The options that describe the other files apply only if this one needs them."""
    general = {option: reading[option] for option in ("decimal", "encoding", "max_bytes")}
    try:
        front = np.vstack(read_fronts(path, **reading))
    except ValueError:
        if path == "-" or all(
            reading[option] is None for option in reading.keys() - general.keys()
        ):
            raise
        front = np.vstack(read_fronts(path, **general))
    if front.shape[1] != n_obj:
        raise ValueError(f"{path} has {front.shape[1]} objectives, but the points have {n_obj}")
    return front


@dataclass
class _Common:
    """What all sets are scored against. Whatever is not given is chosen once, and said."""

    fronts: list[Floats]
    given_reference: Floats | None
    maximize: Flags
    given_ref: str | None
    given_ideal: str | None
    is_normalized: bool = False

    def normalize(self) -> None:
        everything = self._minimized()
        low, high, signs = everything.min(axis=0), everything.max(axis=0), self._signs()
        note(
            f"normalized from 0 at {_options.listed(low * signs)} to 1 at "
            f"{_options.listed(high * signs)}"
        )
        self.fronts = [normalized(front * signs, low, high) for front in self.fronts]
        if self.given_reference is not None:
            self.given_reference = normalized(self.given_reference * signs, low, high)
        self.maximize, self.is_normalized = np.zeros_like(self.maximize), True

    @cached_property
    def ref(self) -> Floats:
        if self.given_ref is not None:
            return _options.point(self.given_ref, len(self.maximize), "--ref")
        ref = _ref_beyond(self._minimized()) * self._signs()
        note(
            f"the reference point is {_options.listed(ref)}, a tenth of the range beyond all "
            "points; --ref sets it"
        )
        return ref

    @cached_property
    def reference(self) -> Floats:
        if self.given_reference is not None:
            return self.given_reference
        union = np.vstack(self.fronts)
        best = union[is_nondominated(union, maximize=self.maximize, keep_duplicates=False)]
        note(
            f"the reference front is the {len(best)} nondominated points of all sets; --reference "
            "sets it"
        )
        return best

    @cached_property
    def ideal(self) -> Floats:
        if self.given_ideal is not None:
            return _options.point(self.given_ideal, len(self.maximize), "--ideal")
        ideal: Floats = self._minimized().min(axis=0) * self._signs()
        note(
            f"the ideal point is {_options.listed(ideal)}, the best values of all points; --ideal "
            "sets it"
        )
        return ideal

    @cached_property
    def weights(self) -> Floats:
        n_obj = len(self.maximize)
        note(f"R2 uses {100 * n_obj} evenly spread weight vectors")
        return uniform_weights(n_obj, 100 * n_obj)

    def indicator(self, slug: str, options: dict[str, Any]) -> Indicator:
        wanted = parameters_of(slug)
        fixed = {
            name: options[name] if name in options else getattr(self, name)
            for name in wanted
            if name in options or name in ("ref", "reference", "ideal", "weights", "maximize")
        }
        if slug != "eps*" or not self.is_normalized:
            return get_indicator(slug, **fixed)
        note("eps* needs positive values, so for it the normalized range is 1 to 2")
        shifted = get_indicator(slug, **fixed | {"reference": self.reference + 1})
        return Indicator(slug, lambda points: shifted(np.add(points, 1)))

    def record(
        self, front: Floats, chosen: dict[str, Indicator], options: dict[str, Any]
    ) -> dict[str, Any]:
        best = int(is_nondominated(front, maximize=self.maximize).sum())
        record: dict[str, Any] = {"n_points": len(front), "n_nondominated": best}
        for name, indicator in chosen.items():
            if indicator.name == "hv-estimate":
                effort = {"samples": 1_000_000, "seed": 0} | {
                    key: options[key] for key in ("samples", "seed", "workers") if key in options
                }
                record[name], record["std_error"] = hypervolume_estimate(
                    front, self.ref, maximize=self.maximize, **effort
                )
            else:
                record[name] = indicator(front)
        volumes = any(indicator.name.startswith("hv") for indicator in chosen.values())
        if volumes and not (front * self._signs() < self.ref * self._signs()).all(axis=1).any():
            record["note"] = _NOTHING_INSIDE
        return record

    def _signs(self) -> Floats:
        return np.where(self.maximize, -1.0, 1.0)

    def _minimized(self) -> Floats:
        extra = [] if self.given_reference is None else [self.given_reference]
        everything = np.vstack(self.fronts + extra) * self._signs()
        if np.isinf(everything).any():
            raise ValueError("the points have infinite values, so no range can be taken from them")
        return everything
