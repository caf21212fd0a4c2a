"""Runs a task in a worker process. A search in the server's own would hold up every request."""

import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from typing import Any

from orsched.model.errors import OrschedError
from orsched.serve.refusals import Bug, RefusedError
from orsched.worker.process import WorkerDiedError, WorkerProcess

# It is pickled, and then called with the keywords `progress` and `cancel`.
Task = Callable[..., Any]


def run_on(worker: WorkerProcess, task: Task, **watch: Any) -> Any:
    """`watch` has the keywords of `WorkerProcess.call`."""
    try:
        outcome = worker.call(partial(_outcome, task), **watch)
    except WorkerDiedError:
        cause = "The process that does the work ended unexpectedly, perhaps for lack of memory."
        raise RefusedError(cause, "internal") from None
    except TimeoutError:
        raise RefusedError("The job did not stop when told to, so it was ended.", "internal") from None
    if isinstance(outcome, Bug):
        raise outcome.reported()
    if isinstance(outcome, OrschedError):
        raise outcome
    return outcome


def _outcome(task: Task, **watch: Any) -> Any:
    _let_the_board_go_first()
    try:
        return task(**watch)
    except OrschedError as error:
        return error
    except Exception as error:
        return Bug.behind(error)


@cache
def _let_the_board_go_first() -> None:
    with suppress(AttributeError, OSError):  # where the system allows
        getattr(os, "nice")(5)  # noqa: B009
