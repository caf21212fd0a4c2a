"""Long tasks that can share a thread, and be stopped by work done."""

import math
import time
from collections.abc import Generator, Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")

# A long task is a generator that yields the effort of each step, so that tasks can share a thread and
# be stopped by work done. A unit of effort is about a tenth of a second, but is never read off a clock.
Steps = Generator[float, None, T]
Task = Iterator[float]  # steps whose result is of no interest
EFFORT_PER_SECOND = 10.0


def take_turns(tasks: Iterable[Task]) -> Steps[None]:
    """Share one thread: the task that has spent the least effort goes next."""
    spent = dict.fromkeys(tasks, 0.0)
    while spent:
        task = min(spent, key=spent.__getitem__)
        if (effort := next(task, None)) is None:
            del spent[task]
        else:
            spent[task] += effort
            yield effort


def timed(task: Task) -> Steps[None]:
    """The task with each step's effort read off the clock."""
    while True:
        began = time.monotonic()
        if next(task, None) is None:
            return
        yield EFFORT_PER_SECOND * (time.monotonic() - began)


def limited(task: Task, effort: float = math.inf) -> Steps[float]:
    """The task until it has taken this effort; it can go on later. Returns the effort that it took."""
    spent = 0.0
    for step in task:
        yield step
        if (spent := spent + step) >= effort:
            break
    return spent
