"""The contracts of the two hooks that build schedules: initial and improver."""

from collections.abc import Callable, Iterable
from typing import Protocol

from attrs import frozen

from orsched.plugin_api.arrays import Bools, Floats, Ints
from orsched.plugin_api.budget import Budget
from orsched.plugin_api.problem import Column, Plan, Problem


class Initial(Protocol):
    def columns(self, problem: Problem, budget: Budget) -> Iterable[Column]:
        """Starting columns. If each block's first column makes a legal plan, that is the first schedule."""
        ...


@frozen(eq=False, kw_only=True)
class Search:
    """One turn of an improver."""

    start: Plan  # the best schedule so far; if there is none, a plan that lacks patients or utilization
    objective: float | None  # of the best schedule so far, by `Problem.worth` and `block_cost`
    bound: float  # no schedule is better, so the turn can end on reaching it
    bed_duals: Floats | None  # [ward, day]: what a bed is worth to the master, once it has been solved
    # The wards' own best plans, rooms aside, once known: by patient, the day of surgery, or -1 for a patient
    # who gets no bed or needs none. Without costs, a schedule that holds them all and every day case
    # is optimal.
    ward_plan: Ints | None
    # How much work to do, in units of about a tenth of a second. None: until the budget expires.
    # With an effort, the result must not depend on the clock.
    effort: float | None
    seed: int
    # The run's best schedule and objective now, which other threads may have raised; (None, -inf) if none.
    best: Callable[[], tuple[Plan | None, float]]
    report: Callable[[Plan], None]  # hands in a legal schedule; one that beats the best is checked and kept
    # By patient: those in a part that is proven best, so not worth a search. None if there are no parts.
    settled: Callable[[], Bools | None] = lambda: None
    # By patient: what they gain in their best place, once it is paid for at the Lagrangian bound's prices.
    # Those below zero seldom belong in a good schedule. None until there are prices.
    promise: Callable[[], Floats | None] = lambda: None


class Improver(Protocol):
    def improve(self, problem: Problem, search: Search, budget: Budget) -> None:
        """Look for better schedules and report them. Called repeatedly, and from several threads at once."""
        ...
