"""The instance as arrays, with the policy and settings applied. Patients and blocks go by position."""

from collections.abc import Sequence
from functools import cached_property

from attrs import field, frozen

from orsched.model.instance import Instance
from orsched.model.limits import Held, Limit, Stock
from orsched.model.own_limits import own_limits
from orsched.plugin_api.arrays import Bools, Floats, Ints
from orsched.plugin_api.cases import Cap, Cases
from orsched.plugin_api.stocks import Stocks

# A whole schedule: for each block, its patients in order.
Plan = tuple[tuple[int, ...], ...]

NO_LIMIT = 10**9


@frozen
class Column:
    """One way to fill one block: patients in order."""

    block: int
    patients: tuple[int, ...]


@frozen(eq=False, kw_only=True, repr=False)
class Problem:
    """Shared between threads: never write to its arrays."""

    instance: Instance

    # By patient.
    cases: Cases
    priority: Floats  # at least their `worth` on any day, and never negative
    mandatory: Bools
    ward: Ints  # where they stay, or stay last; -1: holds no bed
    los: Ints  # with chances, the usual stay

    # By block.
    day: Ints
    minutes: Ints  # that a list may take
    # [block, patient]: the patient could be the block's only case, by every rule.
    eligible: Bools
    block_pools: tuple[tuple[int, ...], ...]  # positions in `pools`
    pools: tuple[Ints, ...]  # the policy's distinct pools, each sorted

    # Largest groups of blocks that are all open at one moment.
    overlaps: tuple[tuple[int, ...], ...]
    surgeon_minutes: Ints  # [surgeon, day]; NO_LIMIT where there is none
    free_beds: Ints  # [ward, day]: open beds less the occupied
    least_turnover: int
    min_busy: int  # Θ2 in minutes: surgery, plus `least_turnover` for each turnover

    # Every limit, beds and surgeons included, and the same by kind. `eligible` covers the barring ones.
    limits: tuple[Limit, ...] = field()
    stocks: Stocks = field()
    held: tuple[Held, ...] = field()  # patients' own surgeons first, numbered as in `cases.surgeon`
    caps: tuple[tuple[Cap, ...], ...] = field()  # by block
    # True if `limits` says no more than `ward`, `los`, `free_beds` and `surgeon_minutes` do, and no list has
    # a rule but its minutes. Otherwise the kernel mends what a plugin gets wrong for knowing only those.
    basic: bool = True
    # For the kernel, which keeps this by changing `stocks` between searches. A plugin never meets one.
    max_overflow: float | None = None

    # What to maximise now: the worth of those who are booked, less the cost of each block that holds a case.
    # A run with several goals sets both anew for each.
    worth: Floats = field()  # [day, patient]; may be negative
    block_cost: Floats = field()  # by block, ≥ 0

    @worth.default
    def _same_every_day(self) -> Floats:
        import numpy as np

        return np.broadcast_to(self.priority, (self.instance.days, len(self.priority)))

    @block_cost.default
    def _free_blocks(self) -> Floats:
        import numpy as np

        return np.zeros(len(self.day))

    @limits.default
    def _own_limits(self) -> tuple[Limit, ...]:
        return own_limits(self.instance, self.free_beds.tolist())

    @stocks.default
    def _stocks(self) -> Stocks:
        return Stocks.of(self.instance, (limit for limit in self.limits if isinstance(limit, Stock)))

    @held.default
    def _held(self) -> tuple[Held, ...]:
        return tuple(limit for limit in self.limits if isinstance(limit, Held))

    @caps.default
    def _no_caps(self) -> tuple[tuple[Cap, ...], ...]:
        return ((),) * len(self.day)

    @cached_property
    def overlaps_of(self) -> list[list[int]]:
        """By block: the positions in `overlaps` of the groups that it is in."""
        own: list[list[int]] = [[] for _ in self.day]
        for k, group in enumerate(self.overlaps):
            for block in group:
                own[block].append(k)
        return own

    @cached_property
    def possible_days(self) -> Bools:
        """[day, patient]: the patient is eligible for a block of that day."""
        import numpy as np

        possible = np.zeros((self.instance.days, len(self.priority)), dtype=np.bool_)
        for block, day in enumerate(self.day):
            possible[day] |= self.eligible[block]
        return possible

    def pools_with(self, patients: Sequence[int]) -> frozenset[int]:
        """The positions in `pools` of those that hold all of these patients, one or more."""
        return frozenset.intersection(*(self._pools_of[patient] for patient in patients))

    @cached_property
    def _pools_of(self) -> list[frozenset[int]]:
        own: list[list[int]] = [[] for _ in self.priority]
        for k, pool in enumerate(self.pools):
            for patient in pool.tolist():
                own[patient].append(k)
        return list(map(frozenset, own))

    def fits(self, block: int, patients: Sequence[int]) -> bool:
        """Whether the list, in this order, keeps the block's minutes, margin, caps and order."""
        return self.cases.fits(patients, int(self.minutes[block]), self.caps[block])

    def members(self, block: int, pool: int) -> Ints:
        """The patients of a pool who are eligible for the block."""
        patients = self.pools[pool]
        members: Ints = patients[self.eligible[block, patients]]
        return members
