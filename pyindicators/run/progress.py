"""A progress bar on standard error, for runs that turn out long."""

import sys
from time import monotonic
from typing import Any

# Seconds until a bar appears by itself.
_DELAY = 2


class Progress:
    """With `wanted` at None it shows where a person is watching: a terminal or a notebook."""

    def __init__(self, wanted: bool | None, title: str, done: int, total: int | None) -> None:
        self._is_live = _in_notebook() or _in_terminal()
        self._due = monotonic() + (0 if wanted else _DELAY)
        self._wanted = self._is_live if wanted is None else bool(wanted) and sys.stderr is not None
        self._options = {"desc": title, "total": total, "initial": done, "unit": " evals"}
        self._began = monotonic()
        self._bar: Any = None

    def show(self, done: int, failed: int) -> None:
        if self._bar is None:
            if not self._wanted or monotonic() < self._due:
                return
            self._bar = self._open()
        if failed:
            self._bar.set_postfix_str(f"{failed} failed", refresh=False)
        self._bar.update(done - self._bar.n)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()

    def _open(self) -> Any:
        # Text, which every notebook shows; tqdm's widget needs ipywidgets at both ends.
        from tqdm import tqdm

        pause = 0.2 if self._is_live else 10
        bar = tqdm(**self._options, mininterval=pause, miniters=0, smoothing=0)
        bar.start_t -= monotonic() - self._began
        return bar


def _in_terminal() -> bool:
    try:
        return sys.stderr.isatty()
    except (AttributeError, ValueError):  # it is missing, closed, or a stand-in that only writes
        return False


def _in_notebook() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel")
