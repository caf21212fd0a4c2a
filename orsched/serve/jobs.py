"""Work that waits its turn, tells its progress and can be cancelled."""

import secrets
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from orsched.model.schedule import Progress
from orsched.serve.caps import Caps
from orsched.serve.refusals import RefusedError, tellable
from orsched.serve.worker import Task, run_on
from orsched.worker.process import WorkerProcess

STATES = "queued", "running", "done", "failed", "cancelled"


class Job:
    def __init__(self, operation: str) -> None:
        self.id, self.operation = secrets.token_hex(8), operation
        self.future: Future[Any] = Future()
        self.progress: Progress | None = None
        self.stopped = False

    @property
    def state(self) -> str:
        """A search that was stopped is done: its result is the best that it found."""
        if self.future.cancelled():
            return "cancelled"
        if self.future.done():
            return "failed" if self.future.exception() else "done"
        return "running" if self.future.running() else "queued"

    def cancel(self) -> None:
        self.stopped |= not self.future.done()
        self.future.cancel()


class _Lane:
    """A queue in front of one worker, which starts on first use and again after it has died."""

    def __init__(self, most_waiting: int, caps: Caps) -> None:
        self.most_waiting, self._caps = most_waiting, caps
        self.jobs: list[Job] = []
        self._worker: WorkerProcess | None = None
        self._thread = ThreadPoolExecutor(1)

    def add(self, job: Job, task: Task) -> None:
        self.jobs = [one for one in self.jobs if not one.future.done()]
        if len(self.jobs) > self.most_waiting:
            cause = f"The server is busy: {self.most_waiting} jobs are waiting already. Try again shortly."
            raise RefusedError(cause, "busy")
        job.future = self._thread.submit(self._run, job, task)
        self.jobs.append(job)

    def close(self) -> None:
        for job in self.jobs:
            job.cancel()
        self._end_worker()
        self._thread.shutdown()
        self._end_worker()  # a job may have started another

    def _end_worker(self) -> None:
        if self._worker:
            self._worker.close()

    def _run(self, job: Job, task: Task) -> Any:
        grace = self._caps.grace_seconds
        deadline = time.monotonic() + self._caps.seconds + grace

        def hear(progress: Progress) -> None:
            job.progress = progress

        def cancelled() -> bool:
            job.stopped |= time.monotonic() > deadline  # effort sets no time limit of its own
            return job.stopped

        try:
            if not (self._worker and self._worker.alive):
                self._worker = WorkerProcess()
            return run_on(self._worker, task, progress=hear, cancelled=cancelled, grace_seconds=grace)
        except Exception as error:
            raise tellable(error) from None


class Jobs:
    """Searches have a lane of their own, so that a check never waits for one."""

    def __init__(self, caps: Caps) -> None:
        self._caps, self._lock = caps, threading.Lock()
        self._searches, self._calls = _Lane(caps.waiting_searches, caps), _Lane(caps.waiting_calls, caps)
        self._kept: dict[str, Job] = {}

    def submit(self, operation: str, task: Task, *, search: bool, keep: bool = False) -> Job:
        """Only a job that is kept can be found again by its id."""
        job = Job(operation)
        with self._lock:
            (self._searches if search else self._calls).add(job, task)
            if keep:
                finished = [one.id for one in self._kept.values() if one.future.done()]
                for old in finished[: -self._caps.kept_jobs]:
                    del self._kept[old]
                self._kept[job.id] = job
        return job

    def get(self, id: str) -> Job:
        if (job := self._kept.get(id)) is None:
            cause = f"There is no such job. The last {self._caps.kept_jobs} are kept, until the server stops."
            raise RefusedError(cause, "not_found")
        return job

    def close(self) -> None:
        self._searches.close()
        self._calls.close()
