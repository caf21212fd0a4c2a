"""The host's handle on a worker process.

Not `multiprocessing`: that runs the host's main script again, and a daemonic host may not use it.
"""

import math
import os
import pickle
import subprocess
import sys
import threading
import time
import weakref
from collections import deque
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO, Any, TypeVar

from orsched.model.errors import OrschedError
from orsched.worker.interpreter import find_python
from orsched.worker.runner import GREETING, STOP, send

T = TypeVar("T")

_POLL_SECONDS = 0.02


class WorkerDiedError(OrschedError):
    """A worker process ended through no fault that it reported, so another try may work."""


class WorkerProcess:
    """Another Python that makes one call at a time. It is silent, ignores Ctrl-C and dies with this one.

    Given `files`, as texts by name, it works in a temporary folder that holds them. `environment` adds
    variables. If it can't be started, that is an `OSError`.
    """

    def __init__(
        self, *, files: Mapping[str, str] | None = None, environment: Mapping[str, str] | None = None
    ) -> None:
        self._keeper = keeper = subprocess.Popen(
            [find_python(), "-P", "-S", str(Path(__file__).with_name("keeper.py"))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env={**os.environ, **(environment or {})},
            **_deaf_to_ctrl_c(),
        )
        self._stop = weakref.finalize(self, _stop, keeper, os.getpid())
        self._replies: SimpleQueue[bytes | None] = SimpleQueue()
        self._last_line: deque[bytes] = deque(maxlen=1)
        self._drain = threading.Thread(target=_drain, args=(keeper.stderr, self._last_line), daemon=True)
        self._drain.start()
        threading.Thread(target=_listen, args=(keeper.stdout, self._replies), daemon=True).start()
        _tell(keeper, dict(files or {}))
        _tell(keeper, [str(Path(folder).absolute()) for folder in sys.path])

    @property
    def alive(self) -> bool:
        return self._keeper.poll() is None

    def call(
        self,
        function: Callable[..., T],
        *,
        progress: Callable[[Any], object] | None = None,
        cancelled: Callable[[], bool] = bool,
        grace_seconds: float = 0,
    ) -> T:
        """What `function()` returns there. It is pickled, and what it raises comes back as a `RuntimeError`.

        With `progress`, it gets two keywords: `progress`, which reports to that, and the event `cancel`.
        Once `cancelled()`, it has `grace_seconds` to return; then the process is ended, with `TimeoutError`.
        """
        request, deadline = pickle.dumps(function), math.inf
        stop = cache(partial(_tell, self._keeper, STOP)) if progress is not None else bool  # it is sent once
        try:
            _tell(self._keeper, (request, progress is not None))
            while True:
                if deadline == math.inf and cancelled():
                    stop()
                    deadline = time.monotonic() + grace_seconds
                if time.monotonic() >= deadline:
                    raise TimeoutError
                kind, value = self._reply()
                if kind in ("result", "error"):
                    break
                if progress is not None and kind == "progress":
                    progress(value)
            stop()
        except BaseException:
            self.close()  # or the next call would get this one's result
            raise
        if kind == "error":
            raise RuntimeError(value)
        result: T = value
        return result

    def close(self) -> None:
        """End the process and remove its folder. A call on another thread raises `WorkerDiedError`."""
        self._stop()
        self._keeper.wait()

    def _reply(self) -> Any:
        try:
            reply = self._replies.get(timeout=_POLL_SECONDS)
        except Empty:
            return "nothing yet", None
        if reply is not None:
            return pickle.loads(reply)
        self._replies.put(None)  # for a later call
        self.close()
        self._drain.join(1)  # a process that it started may still hold the pipe
        printed = b"".join(self._last_line).decode(errors="replace").strip()
        clue = f" after printing: {printed}" if printed else ", perhaps for lack of memory"
        raise WorkerDiedError(f"its worker died (exit code {self._keeper.returncode}){clue}")


def _deaf_to_ctrl_c() -> dict[str, Any]:
    """Ctrl-C is for the host to handle. Windows has no sessions, and mutes it in a new process group."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    return {"start_new_session": True}


def _listen(stream: IO[bytes], replies: SimpleQueue[bytes | None]) -> None:
    with stream, suppress(EOFError, OSError, pickle.UnpicklingError):
        if any(line.endswith(GREETING) for line in stream):
            while True:
                replies.put(pickle.load(stream))
    replies.put(None)


def _drain(stream: IO[bytes], last_line: deque[bytes]) -> None:
    with stream:
        last_line.extend(line for line in stream if line.strip())


def _tell(keeper: "subprocess.Popen[bytes]", message: object) -> None:
    assert keeper.stdin
    with suppress(OSError, ValueError):  # dead or closed, which `_listen` reports
        send(keeper.stdin, message)


def _stop(keeper: "subprocess.Popen[bytes]", owner: int) -> None:
    if os.getpid() != owner:
        return
    _tell(keeper, None)  # closing the pipe is not enough if a fork of the host also holds it
    assert keeper.stdin
    with suppress(OSError):
        keeper.stdin.close()
    keeper.wait()
