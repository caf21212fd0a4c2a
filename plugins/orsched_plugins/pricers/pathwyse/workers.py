"""The host's side of the processes that run PathWyse.

PathWyse reads its settings from the working directory, prints, and can't be interrupted, so it gets a
process of its own. That is a plain subprocess, because a daemonic host may not use `multiprocessing`.
"""

import logging
import os
import pickle
import queue
import subprocess
import sys
import threading
import weakref
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from orsched.plugin_api import Budget
from orsched_plugins.pricers.pathwyse.network import Network, Paths

_log = logging.getLogger(__name__)

POLL_SECONDS = 0.05
# PathWyse reserves 256 bytes a label up front, which Windows commits, and it crashes if it needs more labels.
USUAL_LABELS = 1_000_000
MOST_LABELS = 10_000_000


class _WorkerDiedError(RuntimeError):
    """The process ended with a network still to answer."""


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
            worker = _Worker(USUAL_LABELS)
        try:
            return self._solve_on(worker, network, budget)
        except _WorkerDiedError:
            _log.info("PathWyse's process ended; trying again with room for %d labels.", MOST_LABELS)
        return self._solve_on(_Worker(MOST_LABELS), network, budget)

    def _solve_on(self, worker: "_Worker", network: Network, budget: Budget) -> Paths | None:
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
    def __init__(self, labels: int) -> None:
        folders = os.pathsep.join(str(Path(folder).absolute()) for folder in sys.path)
        self._process = subprocess.Popen(
            [sys.executable, "-I", str(Path(__file__).with_name("keeper.py")), str(labels)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "PYTHONPATH": folders, "OPENBLAS_NUM_THREADS": "1"},
            **_deaf_to_ctrl_c(),
        )
        self._replies: queue.SimpleQueue[Paths | str | None] = queue.SimpleQueue()
        threading.Thread(target=_listen, args=(self._process.stdout, self._replies), daemon=True).start()
        self.stop = weakref.finalize(self, _stop, self._process, os.getpid())

    def solve(self, network: Network, budget: Budget) -> Paths | None:
        _send(self._process, pickle.dumps(network))
        while not budget.expired():
            with suppress(queue.Empty):
                reply = self._replies.get(timeout=min(POLL_SECONDS, budget.seconds_left()))
                if reply is None:
                    raise _WorkerDiedError(
                        "PathWyse's process ended without an answer; it may have run out of memory"
                    )
                if isinstance(reply, str):
                    raise RuntimeError(reply)
                return reply
        return None


def _deaf_to_ctrl_c() -> dict[str, Any]:
    """Ctrl-C is for the host, which may want the best schedule so far."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    return {"start_new_session": True}


def _listen(stream: IO[bytes], replies: "queue.SimpleQueue[Paths | str | None]") -> None:
    with stream, suppress(EOFError, pickle.UnpicklingError):
        while True:
            replies.put(pickle.load(stream))
    replies.put(None)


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
