"""The best schedule so far and the proven bound, which close in on each other. Shared by the threads."""

import math
import threading
from operator import le
from typing import Protocol

import numpy as np

from orsched.kernel.plans import booked, plan_blocks, plan_value
from orsched.kernel.state.precision import Precision, raised
from orsched.kernel.worth import highest_objective
from orsched.model.errors import PluginError
from orsched.model.log import logger
from orsched.model.rules import Demands, Violation, broken_rules
from orsched.model.schedule import tolerance
from orsched.plugin_api import Plan, Problem

log = logger(__name__)


class FalseBoundError(PluginError):
    """A schedule is better than a bound that a solver claimed."""


class ObjectiveCutoff(Protocol):
    """What column generation and a tree work against."""

    @property
    def objective(self) -> float: ...

    def offer(self, plan: Plan) -> object: ...

    def beaten(self, bound: float) -> bool: ...

    def prove(self, bound: float) -> None: ...

    def gap_to(self, bound: float) -> float: ...


class Incumbent:
    def __init__(
        self,
        problem: Problem,
        demands: Demands,
        gap: float,
        least_priority: float = math.inf,
        *,
        lenient: bool = False,
    ) -> None:
        """A smaller `least_priority` than the problem's own asks for a closer proof.

        If `lenient`, a bound that a schedule contradicts is withdrawn. Otherwise it is an error.
        """
        self._problem, self._demands, self._gap, self._lenient = problem, demands, gap, lenient
        self.trusts_solvers = True
        self.precision = Precision.of(problem)
        priorities = problem.priority[problem.possible_days.any(axis=0)]
        least = min(least_priority, problem.instance.least_priority)
        self.least_priority = float(priorities[priorities > 0].min(initial=least))
        self._lock = threading.RLock()
        self.finished = threading.Event()  # the gap is closed, or the run is told to stop
        self.plan: Plan | None = None
        self.objective = -math.inf
        self._plain_bound = highest_objective(problem)  # the one bound that rests on no solver
        self.bound = self._plain_bound  # -inf: no schedule exists
        self._review()

    def offer(self, plan: Plan) -> list[Violation]:
        """Keep the plan if it is better than the best and legal. Returns the rules that stood in the way."""
        problem, value = self._problem, plan_value(self._problem, plan)
        if value <= self.objective + 1e-15 * abs(value):
            return []
        broken = broken_rules(problem.instance, plan_blocks(problem, plan), self._demands)
        with self._lock:
            if not broken and value > self.objective and _keeps_earlier_goals(problem, plan):
                self.plan, self.objective = plan, value
                log.debug("best schedule: %.10g", value)
                self._review()
        return broken

    def beaten(self, bound: float) -> bool:
        """Whether a part of the search with this solver's bound can hold nothing better than the best."""
        return self._closes(min(self.precision.trusted(bound), self._plain_bound))

    def gap_to(self, bound: float) -> float:
        """0 while there is no schedule."""
        return 0.0 if self.plan is None else bound - self.objective

    def _closes(self, bound: float) -> bool:
        slack = 0.9 * tolerance(self.objective, self.least_priority) if self.plan is not None else 0.0
        return bound <= self.objective + slack or self.precision.same(bound, self.objective)

    def prove(self, bound: float) -> None:
        """Take note that, by a solver's arithmetic, no schedule is better than `bound`."""
        with self._lock:
            if self.trusts_solvers:
                self.bound = min(self.bound, self.precision.trusted(bound))
                self._review()

    def distrust_solvers(self) -> None:
        """Withdraw their bounds, and take no more."""
        with self._lock:
            self.bound, self.trusts_solvers = self._plain_bound, False

    def _review(self) -> None:
        if self.plan is not None and self.objective > self.bound + 10 * self.precision.noise(self.objective):
            if not self._lenient:
                raise FalseBoundError(
                    f"A schedule worth {self.objective:.10g} beats the bound {self.bound:.10g}: "
                    "the pricer or the master claimed a false bound. orsched.testing can check them."
                )
            self.distrust_solvers()
        if self.bound < self.objective or self.precision.same(self.bound, self.objective):
            self.bound = self.objective
        near = self.plan is not None and self.bound <= raised(self.objective, self._gap)
        if near or self._closes(self.bound):
            self.finished.set()

    def best(self) -> tuple[Plan | None, float]:
        with self._lock:
            return self.plan, self.objective

    def plan_and_bound(self) -> tuple[Plan | None, float]:
        """The plan and the bound at one moment."""
        with self._lock:
            return self.plan, self.bound


def _keeps_earlier_goals(problem: Problem, plan: Plan) -> bool:
    """A plan that gives up some of what they reached is legal, but of no use."""
    stocks, inside = problem.stocks, booked(problem, plan)
    floors = np.flatnonzero(stocks.capacity < 0)
    reached = (
        stocks.amount[(stocks.stock == s) & inside[stocks.patient]].sum() for s in stocks.stock_of_row[floors]
    )
    return bool(inside[problem.mandatory].all()) and all(map(le, reached, stocks.capacity[floors]))
