"""The rule hook's contract."""

from collections.abc import Iterable
from typing import Protocol

from orsched.model.instance import Instance
from orsched.model.limits import Limit


class Rule(Protocol):
    def limits(self, instance: Instance) -> Iterable[Limit]:
        """The rule as data. The same instance must give the same limits, or a schedule can't be checked."""
        ...
