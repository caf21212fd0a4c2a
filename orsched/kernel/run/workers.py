"""Runs the tasks of a solve on worker threads, while the calling thread keeps time and reports progress."""

import threading
import time
from collections.abc import Callable, Iterable

from orsched.kernel.state.steps import Task
from orsched.plugin_api import Budget

POLL_SECONDS = 0.05
# How long a plugin that ignores its budget is waited for. After that the run returns without it.
GRACE_SECONDS = 0.4


def run_tasks(tasks: Iterable[Task], budget: Budget, stop: threading.Event, poll: Callable[[], None]) -> None:
    """Run each task on a thread of its own until all end or the budget expires. Raises the first failure."""
    failures: list[BaseException] = []

    def work(task: Task) -> None:
        try:
            while not budget.expired() and next(task, None) is not None:
                pass
        except BaseException as error:
            failures.append(error)
            stop.set()

    threads = [threading.Thread(target=work, args=[task], name="orsched", daemon=True) for task in tasks]
    try:
        for thread in threads:
            thread.start()
        while not budget.expired() and any(thread.is_alive() for thread in threads):
            poll()
            next((t for t in threads if t.is_alive()), threads[0]).join(
                min(POLL_SECONDS, budget.seconds_left())
            )
    finally:
        stop.set()
        patience = time.monotonic() + GRACE_SECONDS
        for thread in threads:
            if thread.is_alive():
                thread.join(max(0.0, patience - time.monotonic()))
    if failures:
        raise failures[0]
