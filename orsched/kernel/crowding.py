"""Who may be in each ward on each night, and the exact chance that they outnumber its places."""

from collections.abc import Iterable

from orsched.model.beds import staying_by_day
from orsched.model.chances import Counts, counts_of, room_left, with_one_more
from orsched.plugin_api import Draft, Ints, Problem


class Crowding:
    """For a problem with `max_overflow`. Nights go by their rows in its stocks, where the wards are first."""

    def __init__(self, problem: Problem, operated: Iterable[tuple[int, int]] = ()) -> None:
        self.problem, instance = problem, problem.instance
        self.staying = {
            w * instance.days + day: shares
            for w, ward in enumerate(instance.wards)
            if ward.id in instance.wards_with_chances
            for day, shares in enumerate(staying_by_day(ward, instance.days))
        }
        self.guests: dict[int, dict[int, int]] = {row: {} for row in self.staying}  # each one's hundredths
        self._places: list[int] = problem.free_beds.ravel().tolist()
        self._counts: dict[int, Counts] = {}
        for patient, day in operated:
            self.add(patient, day)

    def shares(self, patient: int, day: int) -> list[tuple[int, int]]:
        """Each row, and the hundredths, that surgery on this day holds."""
        return [use for use in self.problem.stocks.taken(patient, day) if use[0] in self.guests]

    def add(self, patient: int, day: int) -> None:
        for row, share in self.shares(patient, day):
            self.guests[row][patient] = share
            if row in self._counts:
                self._counts[row] = with_one_more(self._counts[row], share)

    def remove(self, patient: int, day: int) -> None:
        for row, _ in self.shares(patient, day):
            del self.guests[row][patient]
            self._counts.pop(row, None)

    def room(self, row: int) -> float:
        """The hundredths that one more patient may hold. Below zero if the chance is too great already."""
        if row not in self._counts:
            self._counts[row] = counts_of((*self.staying[row], *self.guests[row].values()))
        return self.room_beside(row, self._counts[row])

    def room_beside(self, row: int, counts: Counts) -> float:
        return room_left(counts, self._places[row], self.problem.max_overflow or 0.0)

    def too_crowded(self) -> list[int]:
        return [row for row, guests in self.guests.items() if guests and self.room(row) < 0]


def stocks_left(problem: Problem, operated: Iterable[tuple[int, int]]) -> Ints:
    """By row: what one more patient may take, after surgery on each (patient, day)."""
    left = problem.stocks.left(operated := list(operated))
    if problem.max_overflow is not None:
        crowding = Crowding(problem, operated)
        for row in crowding.guests:
            left[row] = min(left[row], crowding.room(row))
    return left


class CautiousDraft(Draft):
    """Keeps `max_overflow` too."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self._crowding = Crowding(problem)

    def add(self, patient: int, block: int) -> bool:
        crowding, day = self._crowding, int(self._problem.day[block])
        has_room = all(share <= crowding.room(row) for row, share in crowding.shares(patient, day))
        if added := has_room and super().add(patient, block):
            crowding.add(patient, day)
        return added

    def close_if_at_a_loss(self, block: int) -> None:
        before = list(self.lists[block])
        super().close_if_at_a_loss(block)
        for patient in () if self.lists[block] else before:
            self._crowding.remove(patient, int(self._problem.day[block]))
