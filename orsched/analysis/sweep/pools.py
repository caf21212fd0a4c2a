"""Where the runs of a sweep or a forecast are solved: in local processes, or on a Dask cluster."""

import os
import secrets
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import closing, suppress
from functools import partial
from typing import Any, Protocol

from orsched.model import values
from orsched.model.errors import Fault, InputError, OrschedError, PluginError
from orsched.registry import choose, install_command
from orsched.run_options import RunOptions
from orsched.worker.process import WorkerDiedError, WorkerProcess

CONNECT_SECONDS = 10
TRIES = 2  # of a task whose worker dies
SOLVER_PARTS = "master", "pricer", "initial", "improver", "adjuster"

Task = Callable[[], Any]  # it is pickled


class Pool(Protocol):
    """A job is whatever `submit` returns, and has a method `done()`."""

    def size(self) -> int: ...
    def submit(self, task: Task) -> Any: ...
    def result(self, job: Any) -> Any: ...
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
        job = self._threads.submit(_call_on, worker, task)
        self._busy[job] = worker
        return job

    def result(self, job: Any) -> Any:
        self._idle.append(self._busy.pop(job))
        return job.result()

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

    def result(self, job: Any) -> Any:
        try:
            return job.result()
        except OrschedError:
            raise
        except (Exception, CancelledError) as error:
            raise WorkerDiedError(f"the cluster lost it ({type(error).__name__}: {error})") from error

    def close(self) -> None:
        with suppress(OSError, RuntimeError):
            if self._client.status == "running":
                self._stop.set()
        self._client.close()


def _run_apart(task: Task, stop_name: str) -> Any:
    """In a process of its own, so that a crashing solver can't take a Dask worker's other runs with it."""
    from distributed import Event

    stop = Event(stop_name)
    with ThreadPoolExecutor(1) as thread, closing(WorkerProcess()) as worker:
        job = thread.submit(_call_on, worker, task)
        while not wait([job], timeout=0.5).done:
            if stop.is_set():
                worker.close()
        return job.result()


def _call_on(worker: WorkerProcess, task: Task) -> Any:
    """Whatever the task raises comes back as an `OrschedError`."""
    try:
        answer = worker.call(partial(_outcome, task))
    except RuntimeError as error:
        answer = OrschedError(str(error))
    if isinstance(answer, OrschedError):
        raise answer
    return answer


def _outcome(task: Task) -> Any:
    try:
        return task()
    except OrschedError as error:
        return OrschedError(str(error))


def open_pool(workers: int | None, scheduler: str | None) -> Pool:
    return LocalPool(workers) if scheduler is None else DaskPool(scheduler, workers)


def check_for_workers(options: RunOptions, kinds: Iterable[str], workers: int | None, *, local: bool) -> None:
    """Workers make the plugins of these kinds themselves."""
    given = {kind: options.plugins[kind] for kind in kinds}
    by_name = "must be a plugin's name: workers make their own"
    causes = {kind: values.text(plugin) and by_name for kind, plugin in given.items()}
    causes["workers"] = values.optional(values.whole(1, 10_000))(workers)
    if faults := [Fault(cause, place, kind="bad_value") for place, cause in causes.items() if cause]:
        raise InputError(faults)
    for kind in given if local else ():  # a cluster may have plugins that this machine lacks
        choose(kind, given[kind]).close()
