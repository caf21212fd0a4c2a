"""A process that solves one task after another, and the handle that a sweep holds on it.

Not `multiprocessing`: that runs the host's main script again, and its pools lose every run with one worker.
"""

import os
import pickle
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from queue import SimpleQueue
from typing import Any

from attrs import asdict

from orsched.analysis.sweep.grid import Outcome, Task
from orsched.analysis.sweep.relay import collecting
from orsched.api import solve
from orsched.model.errors import OrschedError
from orsched.model.schedule import Progress


class WorkerDiedError(OrschedError):
    """The run was lost through no fault that it reported, so another try may work."""


class Worker:
    def __init__(self) -> None:
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            **_deaf_to_ctrl_c(),
        )

    def run(self, task: Task) -> Outcome:
        requests, answers = self._process.stdin, self._process.stdout
        assert requests and answers
        try:
            pickle.dump(task, requests)
            requests.flush()
            answer: Outcome | str = pickle.load(answers)
        except (OSError, EOFError, pickle.UnpicklingError):
            self.kill()
            self._log.seek(0)
            last_words = self._log.read().decode(errors="replace").strip().splitlines()[-1:]
            causes = [f"its worker died (exit code {self._process.wait()})", *last_words]
            raise WorkerDiedError(" after printing: ".join(causes)) from None
        if isinstance(answer, str):
            raise OrschedError(answer)
        return answer

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def kill(self) -> None:
        """End the process, which ends a `run` on another thread too."""
        self._process.kill()
        self._process.wait()

    def close(self) -> None:
        self.kill()
        for stream in filter(None, (self._process.stdin, self._process.stdout, self._log)):
            with suppress(OSError):
                stream.close()


def _deaf_to_ctrl_c() -> dict[str, Any]:
    """Ctrl-C is for the host to handle. Windows has no sessions, and mutes it in a new process group."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    return {"start_new_session": True}


def _solve(task: Task) -> Outcome | str:
    # The solver's own clock leaves out importing and compiling, which only a worker's first run pays for.
    reports: list[Progress] = []
    options = {**asdict(task.settings), "policy": task.policy, "rules": task.rules}
    began = time.monotonic()
    try:
        with collecting(task.log_level) as lines:
            schedule = solve(task.instance, **options, start=task.start, progress=reports.append)
    except OrschedError as error:
        return str(error)
    except Exception as error:
        return f"{type(error).__name__}: {error}"
    seconds = reports[-1].seconds if reports else time.monotonic() - began
    return Outcome(schedule, round(seconds, 3), log=tuple(lines))


def _serve() -> None:
    tasks: SimpleQueue[Task] = SimpleQueue()
    # Private copies, so that nothing a solver prints or reads gets mixed into the exchange.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)

    def listen() -> None:
        try:
            while True:
                tasks.put(pickle.load(requests))
        except Exception as error:  # the end of input, if the host is gone: don't outlive it
            print(f"{type(error).__name__}: {error}", file=sys.stderr, flush=True)
            os._exit(1)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        pickle.dump(_solve(tasks.get()), answers)
        answers.flush()


if __name__ == "__main__":
    _serve()
