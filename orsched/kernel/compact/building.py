"""Keeps the building of the compact model within the budget and the machine's memory."""

import math
from collections.abc import Iterable

from orsched.plugin_api import Budget, MipBuilder, SolverLimitError

# SCIP needs several GB for a model of this size.
MOST_VARIABLES = 1_000_000


class OutOfBudgetError(Exception):
    pass


def refuse_if_too_large(variables: int) -> None:
    if variables > MOST_VARIABLES:
        cause = f"The compact model of this instance would have over {MOST_VARIABLES:,} variables"
        raise SolverLimitError(f"{cause}, too many to build. Use --method cg.")


class WatchedBuilder(MipBuilder):
    def __init__(self, budget: Budget) -> None:
        super().__init__()
        self._budget = budget
        self.size = 0

    def watch(self) -> None:
        if self._budget.expired():
            raise OutOfBudgetError

    def variable(self, cost: float = 0.0, upper: float = 1.0, integer: bool = True) -> int:
        self.size += 1
        if self.size % 1024 == 0:
            self.watch()
            refuse_if_too_large(self.size)
        return super().variable(cost, upper, integer)

    def row(
        self, terms: Iterable[tuple[int, float]], lower: float = -math.inf, upper: float = math.inf
    ) -> None:
        self.watch()
        super().row(terms, lower, upper)


def ones(variables: Iterable[int], sign: int = 1) -> list[tuple[int, float]]:
    return [(variable, sign) for variable in variables]
