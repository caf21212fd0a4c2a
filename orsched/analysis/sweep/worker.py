"""Solves one run of a sweep in a worker process."""

import time
from functools import partial

from attrs import asdict

from orsched.analysis.sweep.grid import FinishedRun, Task
from orsched.analysis.sweep.relay import collecting
from orsched.api import solve
from orsched.model.errors import OrschedError
from orsched.model.schedule import Progress
from orsched.worker.process import WorkerProcess


def solve_on(worker: WorkerProcess, task: Task) -> FinishedRun:
    try:
        answer = worker.call(partial(_solve, task))
    except RuntimeError as error:
        answer = str(error)
    if isinstance(answer, str):
        raise OrschedError(answer)
    return answer


def _solve(task: Task) -> FinishedRun | str:
    # The solver's own clock leaves out importing and compiling, which only a worker's first run pays for.
    reports: list[Progress] = []
    options = {**asdict(task.settings), "policy": task.policy, "rules": task.rules}
    began = time.monotonic()
    try:
        with collecting(task.log_level) as lines:
            schedule = solve(task.instance, **options, start=task.start, progress=reports.append)
    except OrschedError as error:
        return str(error)
    seconds = reports[-1].seconds if reports else time.monotonic() - began
    return FinishedRun(schedule, round(seconds, 3), log=tuple(lines))
