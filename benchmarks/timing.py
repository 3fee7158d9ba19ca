"""Races one call against its peers: turn by turn, best time of each, results checked equal."""

import multiprocessing
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

Call = Callable[[], Any]

_ROUNDS, _ROUND_SECONDS, _RACE_SECONDS = 15, 0.01, 3.0


def close(ours: Any, theirs: Any) -> bool:
    """Peers take contributions as differences of totals, so small ones get an absolute margin."""
    margin = 1e-9 * np.max(np.abs(theirs)) if np.ndim(theirs) else 0
    return np.shape(ours) == np.shape(theirs) and np.allclose(ours, theirs, rtol=1e-10, atol=margin)


def timed(call: Call, repeats: int = 1) -> tuple[float, Any]:
    began = perf_counter()
    for _ in range(repeats):
        result = call()
    return (perf_counter() - began) / repeats, result


def duration(seconds: float) -> str:
    scale, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    return f"{float(f'{seconds * scale:.3g}'):g} {unit}"


def _ends_within(call: Call, seconds: float) -> bool:
    """Tried in a child, so that a peer that is far slower, or crashes, costs little."""
    child = multiprocessing.get_context("fork").Process(target=call)
    child.start()
    child.join(seconds)
    child.kill()
    child.join()
    return child.exitcode == 0


@dataclass
class Bench:
    match: str
    fronts: Path | None
    _has_header: bool = False

    def wants(self, work: str) -> bool:
        return bool(re.search(self.match, work))

    def row(self, *cells: str) -> None:
        if not self._has_header:
            print("| work | ours | peer | ratio |\n| --- | --- | --- | --- |")
            self._has_header = True
        print(f"| {' | '.join(cells)} |", flush=True)

    def race(
        self,
        work: str,
        ours: Call,
        peers: dict[str, Call],
        agree: Callable[[Any, Any], bool] = close,
    ) -> None:
        """The ratio is the fastest agreeing peer's time over ours. Put the likely winner first."""
        if not self.wants(work):
            return
        best: dict[str, float] = {}
        calls, wrong = {"": ours}, []
        best[""], result = timed(ours)
        for name, call in peers.items():
            rivals = [seconds for rival, seconds in best.items() if rival]
            if rivals and not _ends_within(call, 0.3 + 2 * min(rivals)):
                continue
            seconds, theirs = timed(call)
            if agree(result, theirs):
                calls[name], best[name] = call, seconds
            else:
                wrong.append(name)
        if len(calls) == 1:
            raise AssertionError(f"{work}: no peer gives our result")
        for name, call in calls.items():
            best[name] = min(best[name], timed(call)[0]) if best[name] < 0.1 else best[name]
        began = perf_counter()
        for _ in range(_ROUNDS):
            for name, call in calls.items():
                if best[name] < _RACE_SECONDS:
                    best[name] = min(
                        best[name], timed(call, int(_ROUND_SECONDS / best[name]) + 1)[0]
                    )
            if perf_counter() - began > _RACE_SECONDS:
                break
        mine = best.pop("")
        fastest = min(best, key=best.__getitem__)
        peer = f"{fastest} {duration(best[fastest])}" + "".join(
            f"; {name} differs" for name in wrong
        )
        self.row(work, duration(mine), peer, f"{float(f'{best[fastest] / mine:.3g}'):g}×")
