"""Ctrl-C at a point in processor time, which a busy machine does not disturb."""

import signal
from time import process_time

import pytest


def seconds_to_stop(call, *arguments):
    """A signal that waits for the end of a call still raises, so only the delay tells."""
    if not hasattr(signal, "setitimer"):
        pytest.skip("needs an interval timer")
    before, after = signal.signal(signal.SIGPROF, signal.default_int_handler), 0.2
    began = process_time()
    signal.setitimer(signal.ITIMER_PROF, after)
    try:
        with pytest.raises(KeyboardInterrupt):
            call(*arguments)
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, before)
    return process_time() - began - after
