"""All that decides whether one list fits one block, and in what order."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

from attrs import frozen

from orsched.model.overrun import ROUNDING
from orsched.plugin_api.arrays import Floats, Ints, Minutes


@frozen(eq=False)
class Cap:
    """The amounts of a list's patients add up to at most `capacity`."""

    amount: Ints  # by patient, ≥ 0
    capacity: int
    name: str = ""  # and `kind`: those of its `ListCap`
    kind: str = "rule"

    def left(self, patients: Sequence[int]) -> int:
        return self.capacity - sum(int(self.amount[p]) for p in patients)


@frozen(eq=False)
class Cases:
    """The facts of every patient's case that matter within a block."""

    duration: Ints
    surgeon: Ints  # -1: none
    same_surgeon: int  # the two turnovers, which hold where `matrix` is None
    other_surgeon: int
    matrix: Minutes | None  # from row to column, with a zero diagonal
    rank: Ints | None = None  # ranks never fall along a list: -1 is early and 1 late. None: all are 0
    # What each case holds for the whole block besides its own surgeon, as positions in `Problem.held`.
    needs: tuple[tuple[int, ...], ...] | None = None
    # A list of several cases leaves the root of the sum of these free at its end. None: no margin is asked.
    variance: Floats | None = None

    def turnover(self, first: int, second: int) -> int:
        if self.matrix is not None:
            return int(self.matrix[first, second])
        same = self.surgeon[first] >= 0 and self.surgeon[first] == self.surgeon[second]
        return self.same_surgeon if same else self.other_surgeon

    def minutes(self, patients: Sequence[int]) -> int:
        """How long the list takes in this order."""
        surgery = sum(int(self.duration[p]) for p in patients)
        return surgery + sum(self.turnover(a, b) for a, b in pairwise(patients))

    def margin(self, patients: Sequence[int]) -> int:
        """The whole minutes that the list must leave free."""
        if self.variance is None or len(patients) < 2:
            return 0
        return math.ceil(math.sqrt(math.fsum(self.variance[p] for p in patients)) - ROUNDING)

    def held(self, patients: Iterable[int]) -> set[int]:
        """All that a list with these patients holds, their surgeons included."""
        found = set()
        for patient in patients:
            found.add(int(self.surgeon[patient]))
            found.update(self.needs[patient] if self.needs else ())
        return found - {-1}

    def may_follow(self, first: int, second: int) -> bool:
        return self.rank is None or bool(self.rank[first] <= self.rank[second])

    def in_order(self, patients: Iterable[int]) -> tuple[int, ...]:
        """The list with its early cases moved to the front and its late ones to the back."""
        return tuple(patients if self.rank is None else sorted(patients, key=self.rank.__getitem__))

    def fits(self, patients: Sequence[int], minutes: int, caps: Iterable[Cap] = ()) -> bool:
        """Whether the list, in this order, keeps every rule of a block with these minutes and caps."""
        return not patients or (
            self.minutes(patients) + self.margin(patients) <= minutes
            and all(cap.left(patients) >= 0 for cap in caps)
            and (self.rank is None or all(self.may_follow(a, b) for a, b in pairwise(patients)))
        )

    def has_bridges(self) -> bool:
        """Whether taking a case out could lengthen a list, as where turnovers differ widely."""
        if len(self.duration) < 3:
            return False
        shortest = int(self.duration.min())
        if self.matrix is None:
            return self.same_surgeon > 2 * self.other_surgeon + shortest
        between = self.matrix.ravel()[1:].reshape(len(self.matrix) - 1, -1)[:, :-1]  # all but the diagonal
        return int(between.max()) > 2 * int(between.min()) + shortest
