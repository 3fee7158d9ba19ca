"""Holds Ctrl-C back while a run's state is changing, so that the run can always be resumed."""

import signal
import threading
from types import FrameType


class InterruptGuard:
    """Inside it, Ctrl-C only sets `pending`, unless `is_open` is set or it comes a second time."""

    def __init__(self) -> None:
        self.pending = self.is_open = self._installed = False

    def __enter__(self) -> "InterruptGuard":
        # A handler of the program's own is left in charge.
        self._installed = (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        )
        if self._installed:
            signal.signal(signal.SIGINT, self._handle)
        return self

    def __exit__(self, *error: object) -> None:
        if self._installed:
            signal.signal(signal.SIGINT, signal.default_int_handler)

    def _handle(self, number: int, frame: FrameType | None) -> None:
        if self.pending or self.is_open:
            raise KeyboardInterrupt
        self.pending = True
