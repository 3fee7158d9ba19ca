"""What a run gives back, also when it is cut short."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from pyindicators._types import Floats
from pyindicators.search.base import Members

if TYPE_CHECKING:
    from pyindicators.run.run import Run


@dataclass(frozen=True, eq=False)
class Result:
    """`X` and `F` are the feasible nondominated members; they are empty if none is feasible.

    `population` holds all members, with their violations, and `trace` the algorithm's own record.
    `history` holds pairs of an evaluation count and the F of that moment, if it was asked for.
    """

    X: Floats = field(repr=False)
    F: Floats = field(repr=False)
    n_evals: int
    n_failed: int
    algorithm: str
    seed: int
    stopped_by: str | None
    population: Members = field(repr=False)
    trace: dict[str, Any] = field(repr=False)
    history: list[tuple[int, Floats]] = field(repr=False)


class _HoldsRun:
    run: "Run"

    @property
    def result(self) -> Result:
        return self.run.result()


class EvaluationError(_HoldsRun, ValueError):
    """An evaluation failed. `result` is the run so far, and `run.optimize` goes on with it."""


class Interrupted(_HoldsRun, KeyboardInterrupt):
    """Ctrl-C stopped a run. `result` is the run so far, and `run.optimize` goes on with it."""
