"""The host's side of the processes that run PathWyse.

PathWyse reads its settings from the working directory, prints, and can't be interrupted, so it gets a
process of its own. That is a plain subprocess, because a daemonic host may not use `multiprocessing`.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
import weakref
from contextlib import suppress
from pathlib import Path
from typing import IO

from orsched.plugin_api import Budget
from orsched_plugins.pricers.pathwyse.network import Network, Paths

POLL_SECONDS = 0.05


class Workers:
    """One worker for each thread that is pricing at the moment."""

    def __init__(self) -> None:
        self._idle: queue.SimpleQueue[_Worker] = queue.SimpleQueue()

    def solve(self, network: Network, budget: Budget) -> Paths | None:
        """None if the budget ran out, and then the worker is gone."""
        if budget.expired():
            return None
        try:
            worker = self._idle.get_nowait()
        except queue.Empty:
            worker = _Worker()
        paths = None
        try:
            paths = worker.solve(network, budget)
        finally:
            if paths is None:
                worker.stop()
            else:
                self._idle.put(worker)
        return paths

    def close(self) -> None:
        with suppress(queue.Empty):
            while True:
                self._idle.get_nowait().stop()


class _Worker:
    def __init__(self) -> None:
        folders = os.pathsep.join(str(Path(folder).absolute()) for folder in sys.path)
        self._process = subprocess.Popen(
            [sys.executable, "-I", str(Path(__file__).with_name("keeper.py"))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "PYTHONPATH": folders, "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,  # Ctrl-C is for the host, which may want the best schedule so far
        )
        self._replies: queue.SimpleQueue[Paths | str] = queue.SimpleQueue()
        threading.Thread(target=_listen, args=(self._process.stdout, self._replies), daemon=True).start()
        self.stop = weakref.finalize(self, _stop, self._process, os.getpid())

    def solve(self, network: Network, budget: Budget) -> Paths | None:
        _send(self._process, pickle.dumps(network))
        while not budget.expired():
            with suppress(queue.Empty):
                reply = self._replies.get(timeout=min(POLL_SECONDS, budget.seconds_left()))
                if isinstance(reply, str):
                    raise RuntimeError(reply)
                return reply
        return None


def _listen(stream: IO[bytes], replies: "queue.SimpleQueue[Paths | str]") -> None:
    with stream, suppress(EOFError, pickle.UnpicklingError):
        while True:
            replies.put(pickle.load(stream))
    replies.put("PathWyse's process ended without an answer; it may have run out of memory")


def _send(process: "subprocess.Popen[bytes]", request: bytes | None) -> None:
    assert process.stdin
    with suppress(OSError):  # the listener reports a dead worker
        pickle.dump(request, process.stdin)
        process.stdin.flush()


def _stop(process: "subprocess.Popen[bytes]", owner: int) -> None:
    if os.getpid() != owner:
        return
    _send(process, None)  # closing the pipe is not enough if a fork of the host also holds it
    assert process.stdin
    with suppress(OSError):
        process.stdin.close()
    process.wait()
