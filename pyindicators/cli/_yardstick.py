"""What the sets of one command are all measured against."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pyindicators._types import Flags, Floats
from pyindicators.cli import _options
from pyindicators.cli._output import note
from pyindicators.dominance import is_nondominated
from pyindicators.indicators.estimate import hypervolume_estimate
from pyindicators.indicators.named import Indicator, get_indicator, parameters_of
from pyindicators.io.reading import read_fronts
from pyindicators.search.generational import normalized
from pyindicators.subset import _ref_beyond
from pyindicators.weights import uniform_weights

NOTHING_INSIDE = "no point dominates the reference point"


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
class Yardstick:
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
            record["note"] = NOTHING_INSIDE
        return record

    def _signs(self) -> Floats:
        return np.where(self.maximize, -1.0, 1.0)

    def _minimized(self) -> Floats:
        extra = [] if self.given_reference is None else [self.given_reference]
        everything = np.vstack(self.fronts + extra) * self._signs()
        if np.isinf(everything).any():
            raise ValueError("the points have infinite values, so no range can be taken from them")
        return everything
