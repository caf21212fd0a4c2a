"""The pricer hook's contract."""

from collections.abc import Sequence
from typing import Protocol

from attrs import frozen

from orsched.plugin_api.arrays import Floats, Ints
from orsched.plugin_api.budget import Budget
from orsched.plugin_api.master import Master
from orsched.plugin_api.problem import Cases


@frozen(eq=False, kw_only=True)
class Subproblem:
    """Find the list of greatest `value` that fits one block, from one pool.

    The duals are already folded in: a list's reduced cost is its value less `threshold`.
    """

    cases: Cases
    minutes: int
    patients: Ints  # the candidates, sorted; each fits the block alone
    profit: Floats  # by patient, not by candidate; may be negative
    surgeon_cost: Floats  # by surgeon, ≥ 0; paid once for each surgeon in the list
    threshold: float  # ≥ 0; a list improves the master if its value is above this
    exact: bool  # False asks for a quick try, True for a proof
    master: Master  # the run's solver, for pricers that solve a MIP

    def value(self, patients: Sequence[int]) -> float:
        surgeons = {int(self.cases.surgeon[p]) for p in patients} - {-1}
        return float(sum(self.profit[p] for p in patients) - sum(self.surgeon_cost[s] for s in surgeons))


@frozen
class Priced:
    lists: Sequence[Sequence[int]]  # patients in an order that fits, best list first
    # Proven: no list that fits has a value above this, nor has the empty list. None if nothing is proven.
    # A pricer that proves only that no list improves gives the threshold.
    bound: float | None = None


class Pricer(Protocol):
    def price(self, subproblem: Subproblem, budget: Budget) -> Priced: ...
