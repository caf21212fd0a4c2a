"""A process that runs one task at a time. A search in the server's own would hold up every request."""

import multiprocessing
import os
import queue
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from orsched.model.errors import OrschedError
from orsched.model.schedule import Progress
from orsched.serve.refusals import RefusedError, unexpected

# It is pickled, and then called with the keywords `progress` and `cancel`.
Task = Callable[..., Any]
_POLL_SECONDS = 0.05
_CANCEL = "cancel"


class Worker:
    """The process starts on first use, and again after it has died."""

    def __init__(self, grace_seconds: float) -> None:
        self._grace = grace_seconds
        self._process: Any = None
        self._pipe: Any = None

    def run(self, task: Task, progress: Callable[[Progress], None], cancelled: Callable[[], bool]) -> Any:
        try:
            if self._process is None or not self._process.is_alive():
                self._start()
            self._pipe.send(task)
            outcome = self._outcome(progress, cancelled)
        except (EOFError, OSError):
            self.stop()
            cause = "The process that does the work ended unexpectedly, perhaps for lack of memory."
            raise RefusedError(cause, "internal") from None
        if isinstance(outcome, OrschedError):
            raise outcome
        return outcome

    def stop(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.join()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")  # forking a process with threads is unsafe
        self._pipe, theirs = context.Pipe()
        process = context.Process(target=_work, args=(theirs,), daemon=True)
        process.start()
        theirs.close()
        self._process = process

    def _outcome(self, progress: Callable[[Progress], None], cancelled: Callable[[], bool]) -> Any:
        told = None
        while True:
            if told is None and cancelled():
                self._pipe.send(_CANCEL)
                told = time.monotonic()
            if self._pipe.poll(_POLL_SECONDS):
                if not isinstance(message := self._pipe.recv(), Progress):
                    return message
                progress(message)
            if told is not None and time.monotonic() > told + self._grace:
                self.stop()
                return RefusedError("The job did not stop when told to, so it was ended.", "internal")


def _work(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the server's to handle
    with suppress(AttributeError, OSError):  # the board goes first, where the system allows
        getattr(os, "nice")(5)  # noqa: B009
    tasks: queue.SimpleQueue[tuple[Task, threading.Event]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(pipe, tasks), daemon=True).start()
    while True:
        task, cancel = tasks.get()
        try:
            outcome = task(progress=pipe.send, cancel=cancel)
        except OrschedError as error:
            outcome = error
        except Exception as error:
            outcome = unexpected(error)
        pipe.send(outcome)


def _listen(pipe: Any, tasks: "queue.SimpleQueue[tuple[Task, threading.Event]]") -> None:
    """The pipe closes when the server dies, however it does, and so no search outlives it."""
    cancel = threading.Event()
    try:
        while True:
            if (message := pipe.recv()) == _CANCEL:
                cancel.set()
            else:
                tasks.put((message, cancel := threading.Event()))
    finally:
        os._exit(0)
