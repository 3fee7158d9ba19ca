"""The record of a run's evaluations. It only grows, so an earlier length is an earlier log."""

import math
from array import array
from typing import Any, NamedTuple

import numpy as np

from pyindicators._types import Floats
from pyindicators.evaluation.outcome import Failure, Outcome


class Columns(NamedTuple):
    """A row for each evaluation. `errors` holds text, or None where there was no failure."""

    X: Floats
    F: Floats
    G: Floats
    violation: Floats
    seconds: Floats
    errors: Any

    def take(self, rows: Any) -> "Columns":
        return Columns(*(column[rows] for column in self))

    def outcomes(self) -> list[Outcome]:
        rows = zip(*(column.tolist() for column in self[1:]), strict=True)
        return [
            Outcome(F, G, violation, seconds, None if error is None else Failure(error))
            for F, G, violation, seconds, error in rows
        ]


class Log:
    def __init__(self, n_var: int, n_obj: int) -> None:
        self.n_var, self.n_obj = n_var, n_obj
        # The bytes of each row of variables. The set of known designs shares them.
        self.keys: list[bytes] = []
        self._F, self._G, self._violation, self._seconds = (array("d") for _ in range(4))
        self._widths = array("q")
        self._errors: dict[int, str] = {}
        self._missing = [math.nan] * n_obj

    def __len__(self) -> int:
        return len(self.keys)

    def append(self, key: bytes, outcome: Outcome) -> None:
        if outcome.failure is not None:
            self._errors[len(self.keys)] = outcome.failure.text
        self._F.fromlist(outcome.F or self._missing)
        self._G.extend(outcome.G)
        self._widths.append(len(outcome.G))
        self._violation.append(outcome.violation)
        self._seconds.append(outcome.seconds)
        self.keys.append(key)

    def extend(self, columns: Columns) -> None:
        for at, error in enumerate(columns.errors, len(self.keys)):
            if error is not None:
                self._errors[at] = error
        stores = (self._F, self._G, self._violation, self._seconds)
        for store, column in zip(stores, columns[1:5], strict=True):
            store.frombytes(column.tobytes())
        self._widths.extend([columns.G.shape[1]] * len(columns.X))
        self.keys += [x.tobytes() for x in columns.X]

    def columns(self, count: int | None = None, more: "Log | None" = None) -> Columns:
        """Copies of the first `count` evaluations, and after them those of another log."""
        count = len(self) if count is None else count
        if more:
            whole = Log(self.n_var, self.n_obj)
            whole.extend(self.columns(count))
            whole.extend(more.columns())
            return whole.columns()
        widths = np.array(self._widths[:count])
        G = np.full((count, widths.max(initial=0)), np.nan)
        G[np.arange(G.shape[1]) < widths[:, None]] = self._G[: widths.sum()]
        errors = np.full(count, None)
        for at, text in self._errors.items():
            if at < count:
                errors[at] = text
        return Columns(
            np.frombuffer(bytearray().join(self.keys[:count])).reshape(count, self.n_var),
            np.asarray(self._F[: count * self.n_obj]).reshape(count, self.n_obj),
            G,
            np.asarray(self._violation[:count]),
            np.asarray(self._seconds[:count]),
            errors,
        )
