"""The rule hook's contract."""

from collections.abc import Iterable
from typing import Protocol

from orsched.model.instance import Instance
from orsched.model.limits import Limit
from orsched.model.objective import Cost


class Rule(Protocol):
    def limits(self, instance: Instance) -> Iterable[Limit | Cost]:
        """The rule as data: limits for what it forbids, and costs for what it would rather avoid.

        The same instance must give the same answer, or a schedule can't be checked.
        """
        ...
