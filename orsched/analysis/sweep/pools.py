"""Where the runs of a sweep are solved: in local processes, or on a Dask cluster."""

import os
import secrets
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import closing, suppress
from typing import Any, Protocol

from orsched.analysis.sweep.grid import FinishedRun, Task
from orsched.analysis.sweep.worker import solve_on
from orsched.model.errors import InputError, OrschedError, PluginError
from orsched.registry import install_command
from orsched.worker.process import WorkerDiedError, WorkerProcess

CONNECT_SECONDS = 10


class Pool(Protocol):
    """A job is whatever `submit` returns, and has a method `done()`."""

    def size(self) -> int: ...
    def submit(self, task: Task) -> Any: ...
    def result(self, job: Any) -> FinishedRun: ...
    def close(self) -> None: ...


class LocalPool:
    def __init__(self, workers: int | None) -> None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        self._size = workers or cores or 1
        self._threads = ThreadPoolExecutor(self._size)
        self._idle: list[WorkerProcess] = []
        self._busy: dict[object, WorkerProcess] = {}

    def size(self) -> int:
        return self._size

    def submit(self, task: Task) -> Any:
        while self._idle and not self._idle[-1].alive:
            self._idle.pop().close()
        worker = self._idle.pop() if self._idle else WorkerProcess()
        job = self._threads.submit(solve_on, worker, task)
        self._busy[job] = worker
        return job

    def result(self, job: Any) -> FinishedRun:
        self._idle.append(self._busy.pop(job))
        outcome: FinishedRun = job.result()
        return outcome

    def close(self) -> None:
        for worker in (*self._idle, *self._busy.values()):
            worker.close()
        self._threads.shutdown()


class DaskPool:
    def __init__(self, address: str, workers: int | None) -> None:
        try:
            from distributed import Client, Event
        except ImportError as error:
            needs = f"A scheduler needs the extra 'dask' ({error})."
            raise PluginError(f"{needs} Install it with: {install_command('dask')}") from error
        try:
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(
                f"can't reach a Dask scheduler at {address!r}: {error}", "cluster_unavailable"
            ) from error
        self._address, self._workers = address, workers
        self._stop = Event(f"orsched-{secrets.token_hex(8)}", self._client)
        try:
            if workers is None:
                self._client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        except TimeoutError:
            self.close()
            cause = "has no workers; start some, or give a number of workers to wait for them"
            raise InputError(f"the Dask scheduler at {address!r} {cause}", "cluster_unavailable") from None

    def size(self) -> int:
        """Asked again and again, because a cluster can grow, shrink or vanish."""
        with suppress(OSError, RuntimeError):
            if self._client.status == "running":
                return self._workers or max(1, sum(self._client.nthreads().values()))
        raise OrschedError(f"lost the Dask scheduler at {self._address!r}")

    def submit(self, task: Task) -> Any:
        return self._client.submit(_run_apart, task, self._stop.name, pure=False)

    def result(self, job: Any) -> FinishedRun:
        try:
            outcome: FinishedRun = job.result()
        except OrschedError:
            raise
        except (Exception, CancelledError) as error:
            raise WorkerDiedError(f"the cluster lost it ({type(error).__name__}: {error})") from error
        return outcome

    def close(self) -> None:
        with suppress(OSError, RuntimeError):
            if self._client.status == "running":
                self._stop.set()
        self._client.close()


def _run_apart(task: Task, stop_name: str) -> FinishedRun:
    """In a process of its own, so that a crashing solver can't take a Dask worker's other runs with it."""
    from distributed import Event

    stop = Event(stop_name)
    with ThreadPoolExecutor(1) as thread, closing(WorkerProcess()) as worker:
        job = thread.submit(solve_on, worker, task)
        while not wait([job], timeout=0.5).done:
            if stop.is_set():
                worker.close()
        return job.result()
