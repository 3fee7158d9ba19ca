"""A local worker process: reads pickled tasks from its parent, and writes back their outcomes."""

import os
import pickle
import queue
import signal
import sys
import threading
from typing import Any

from pyindicators.study.tasks import execute


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Whatever a user's problem prints or reads must not touch the pipes.
    os.dup2(2, 1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    tasks: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                tasks.put(pickle.load(requests))
        finally:
            os._exit(0)  # the parent has gone, so even a run in progress is of no use

    threading.Thread(target=listen, daemon=True).start()
    while True:
        outcome = execute(tasks.get())
        sys.stdout.flush()
        pickle.dump(outcome, replies)
        replies.flush()
