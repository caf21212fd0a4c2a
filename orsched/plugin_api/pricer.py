"""The pricer hook's contract."""

from collections.abc import Sequence
from functools import cached_property
from typing import Protocol

from attrs import frozen

from orsched.plugin_api.arrays import Floats, Ints
from orsched.plugin_api.budget import Budget
from orsched.plugin_api.cases import Cap, Cases
from orsched.plugin_api.master import Master


@frozen(eq=False, kw_only=True)
class Subproblem:
    """Find the list of greatest `net_value` that `fits` one block, from one pool.

    The duals are already folded in: a list's reduced cost is its net value less `threshold`.

    A pricer may heed `value` and `minutes` alone. That is a relaxation, so its bound holds, and the kernel
    mends or drops the lists that break the other rules.
    """

    cases: Cases
    minutes: int
    patients: Ints  # the candidates, sorted; each fits the block alone
    profit: Floats  # by patient, not by candidate; may be negative
    surgeon_cost: Floats  # by surgeon, ≥ 0; paid once for each surgeon in the list
    threshold: float  # ≥ 0; a list improves the master if its value is above this
    exact: bool  # False asks for a quick try, True for a proof
    master: Master  # the run's solver, for pricers that solve a MIP
    caps: tuple[Cap, ...] = ()
    further_cost: Floats | None = None  # continues `surgeon_cost`, for all else that a list can hold

    @cached_property
    def held_cost(self) -> Floats:
        """By position in `Problem.held`."""
        import numpy as np

        further = self.further_cost
        return self.surgeon_cost if further is None else np.concatenate([self.surgeon_cost, further])

    def fits(self, patients: Sequence[int]) -> bool:
        return self.cases.fits(patients, self.minutes, self.caps)

    def net_value(self, patients: Sequence[int]) -> float:
        """`value`, less the cost of the equipment and further surgeons that the list holds."""
        further = (
            self.cases.held(patients) - {self.cases.surgeon[p] for p in patients} if self.cases.needs else ()
        )
        return self.value(patients) - float(sum(self.held_cost[h] for h in further))

    def value(self, patients: Sequence[int]) -> float:
        surgeons = {int(self.cases.surgeon[p]) for p in patients} - {-1}
        return float(sum(self.profit[p] for p in patients) - sum(self.surgeon_cost[s] for s in surgeons))


@frozen
class Priced:
    lists: Sequence[Sequence[int]]  # patients in an order that fits, best list first
    # Proven: no list that fits has a net value above this, nor has the empty list. None if nothing is proven.
    # A pricer that proves only that no list improves gives the threshold.
    bound: float | None = None


class Pricer(Protocol):
    def price(self, subproblem: Subproblem, budget: Budget) -> Priced: ...
