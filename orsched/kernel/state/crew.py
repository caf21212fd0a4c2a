"""Tasks that the prover shares with the threads that search."""

import threading
import time
from collections.abc import Iterable

from orsched.kernel.state.steps import Steps, Task

WAIT_SECONDS = 0.02
# Seconds of help for each second of search: while tasks keep ending, and once none has for a while.
EAGER_HELP, PATIENT_HELP, LULL_SECONDS = 3.0, 0.5, 3.0


class Crew:
    """As `take_turns`, but any thread may take the next step. No task is ever on two at once."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._idle: dict[Task, float] = {}  # with the effort that each has had
        self._busy, self._last_end = 0, 0.0
        self._failure: BaseException | None = None

    @property
    def is_wanted(self) -> bool:
        """Whether there is more than the leader alone can take."""
        return len(self._idle) + self._busy > 1

    def lead(self, tasks: Iterable[Task]) -> Steps[None]:
        """Until all have ended. Raises what any of them raises, on whichever thread."""
        with self._changed:
            self._idle, self._last_end = dict.fromkeys(tasks, 0.0), time.monotonic()
        try:
            while True:
                effort = self._step()
                with self._changed:
                    if self._failure:
                        raise self._failure
                    if not self._idle and not self._busy:
                        return
                    if effort is None:
                        self._changed.wait(WAIT_SECONDS)
                yield effort or 0.0
        finally:
            self._idle = {}

    def help(self, searched: float) -> Steps[None]:
        """For a thread that has just searched for so many seconds."""
        now = time.monotonic()
        until = now + searched * (EAGER_HELP if now < self._last_end + LULL_SECONDS else PATIENT_HELP)
        while time.monotonic() < until and self.is_wanted and self._step() is not None:
            yield 0.0

    def _step(self) -> float | None:
        """None if every task is taken."""
        with self._changed:
            if not (idle := self._idle):
                return None
            spent = idle.pop(task := min(idle, key=idle.__getitem__))
            self._busy += 1
        effort = None
        try:
            effort = next(task, None)
        except BaseException as error:
            self._failure = error
        with self._changed:
            self._busy -= 1
            if effort is None:
                self._last_end = time.monotonic()
            else:
                idle[task] = spent + effort
            self._changed.notify()
        return effort or 0.0
