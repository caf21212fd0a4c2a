"""The instance as arrays, with the policy and settings applied. Patients and blocks go by position."""

from collections.abc import Sequence
from itertools import pairwise

from attrs import frozen

from orsched.model.instance import Instance
from orsched.plugin_api.arrays import Bools, Floats, Ints, Minutes

# A whole schedule: for each block, its patients in order.
Plan = tuple[tuple[int, ...], ...]

NO_LIMIT = 10**9


@frozen
class Column:
    """One way to fill one block: patients in order."""

    block: int
    patients: tuple[int, ...]


@frozen(eq=False)
class Cases:
    """Every patient's duration, surgeon and turnovers: all that decides whether a list fits a block."""

    duration: Ints
    surgeon: Ints  # -1: none
    same_surgeon: int  # the two turnovers, which hold where `matrix` is None
    other_surgeon: int
    matrix: Minutes | None  # from row to column, with a zero diagonal

    def turnover(self, first: int, second: int) -> int:
        if self.matrix is not None:
            return int(self.matrix[first, second])
        same = self.surgeon[first] >= 0 and self.surgeon[first] == self.surgeon[second]
        return self.same_surgeon if same else self.other_surgeon

    def minutes(self, patients: Sequence[int]) -> int:
        """How long the list takes in this order."""
        surgery = sum(int(self.duration[p]) for p in patients)
        return surgery + sum(self.turnover(a, b) for a, b in pairwise(patients))


@frozen(eq=False, kw_only=True, repr=False)
class Problem:
    """Shared between threads: never write to its arrays."""

    instance: Instance

    # By patient.
    cases: Cases
    priority: Floats
    mandatory: Bools
    ward: Ints  # -1: holds no bed
    los: Ints

    # By block.
    day: Ints
    minutes: Ints
    # [block, patient]: the patient could be the block's only case. This covers days, room, specialty,
    # length, pools, the surgeon's absences and minutes, and wards with no bed at all on some night.
    eligible: Bools
    block_pools: tuple[tuple[int, ...], ...]  # positions in `pools`
    pools: tuple[Ints, ...]  # the policy's distinct pools, each sorted

    # Largest groups of blocks that are all open at one moment. A surgeon works in at most one of each.
    overlaps: tuple[tuple[int, ...], ...]
    surgeon_minutes: Ints  # [surgeon, day]; NO_LIMIT where there is none
    free_beds: Ints  # [ward, day]: places for new patients
    least_turnover: int
    min_busy: int  # Θ2 in minutes: surgery, plus `least_turnover` for each turnover

    def members(self, block: int, pool: int) -> Ints:
        """The patients of a pool who are eligible for the block."""
        patients = self.pools[pool]
        members: Ints = patients[self.eligible[block, patients]]
        return members
