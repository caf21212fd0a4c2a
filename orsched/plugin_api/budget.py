"""When to stop."""

import math
import time
from collections.abc import Callable

from attrs import frozen


@frozen
class Budget:
    """A deadline and a cancellation. A plugin polls `expired()` a few times a second, then returns."""

    deadline: float = math.inf  # on the clock of `time.monotonic()`
    cancelled: Callable[[], bool] = bool  # bool() is False

    def seconds_left(self) -> float:
        """Infinite if there is no deadline."""
        return 0.0 if self.cancelled() else max(0.0, self.deadline - time.monotonic())

    def expired(self) -> bool:
        return self.seconds_left() <= 0

    def at_most(self, seconds: float) -> "Budget":
        return Budget(min(self.deadline, time.monotonic() + seconds), self.cancelled)
