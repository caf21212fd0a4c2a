"""One state of the diary, which is what undo goes back to. Large parts are kept once, and named by a key."""

import datetime
from collections.abc import Iterable
from typing import Any

from attrs import Factory, evolve, frozen
from cattrs.preconf.json import make_converter

from orsched.model.aims import Aim
from orsched.model.calendar import patient_later
from orsched.model.instance import BlockKey
from orsched.model.patient import Patient, Pin
from orsched.model.schedule import Slot, Status

Lists = tuple[tuple[BlockKey, tuple[str, ...]], ...]
Answers = dict[str, tuple[str, ...]]  # by keyword of `load_tables`, or of `load_history` after `log_`
converter = make_converter(omit_if_default=True)

# In place of a notice period: no day is past, so that old dates can be tried out.
PRACTICE = -1


@frozen
class Upload:
    name: str
    key: str
    role: str  # the table that it holds, or "week"


@frozen(kw_only=True)
class Intake:
    """The files that were dropped, and what the planner said about them."""

    files: tuple[Upload, ...] = ()
    answers: Answers = Factory(dict)
    headers: tuple[str, ...] = ()  # of the waiting list, by which its like is known next week


@frozen(kw_only=True)
class WeekAmendments:
    """To the week as it was read."""

    added: tuple[Patient, ...] = ()  # by hand, or kept for a past list though the export has dropped them
    cancelled: tuple[str, ...] = ()  # removed from the waiting list
    why_cancelled: dict[str, str] = Factory(dict)
    closed: tuple[BlockKey, ...] = ()
    pins: dict[str, Pin | None] = Factory(dict)  # None lifts a pin of the files
    musts: dict[str, bool] = Factory(dict)


@frozen(kw_only=True)
class Proof:
    """What a search said of these very lists. Any edit ends it."""

    status: Status
    bound: float | None
    gap: float | None
    warnings: tuple[tuple[str, str], ...]  # each with its kind
    spare_beds: dict[str, tuple[float, ...]] = Factory(dict)


@frozen(kw_only=True)
class PastWeek:
    key: str
    start: datetime.date
    days: int

    @property
    def last(self) -> datetime.date:
        return self.start + datetime.timedelta(self.days - 1)


@frozen(kw_only=True)
class DraftPlan:
    label: str = ""  # what led to it, for the planner

    # The keys of the instance, of the plan that it follows, and of those who are no longer on the list.
    week: str = ""
    last: str = ""
    former: str = ""
    past_weeks: tuple[PastWeek, ...] = ()
    used: Intake | None = None  # what the week was read from; None for the example

    # Cancelled patients and closed sessions stay in them, unseen, until the next search: so both can be
    # put back, and the search knows who was displaced.
    lists: Lists = ()
    starts: dict[str, int] = Factory(dict)  # offsets that patients keep, though a gap opens before them
    amendments: WeekAmendments = Factory(WeekAmendments)
    kept_off: dict[str, int] = Factory(dict)  # the last day on which no search may book them
    options: dict[str, Any] = Factory(dict)  # of `solve`
    aim: Aim | None = None  # by which the list is scored, in place of what the files gave
    notice: int = 0  # so many days from today take no new booking, unless the planner insists
    proof: Proof | None = None

    baseline: dict[str, Slot] | None = None  # the bookings that patients were told, which changes count from
    untold: dict[str, Slot] = Factory(dict)  # bookings of past weeks whose change is not yet ticked off
    reasons: dict[str, tuple[str, str]] = Factory(dict)  # of changes, each with its kind
    remarks: dict[str, str] = Factory(dict)  # the planner's own reasons

    @property
    def keys(self) -> set[str]:
        """Of all that the store must keep for it."""
        files = (file.key for file in (self.used or Intake()).files)
        return {self.week, self.last, self.former, *(week.key for week in self.past_weeks), *files}

    def edited(self, label: str, **fields: Any) -> "DraftPlan":
        return evolve(self, label=label, proof=None, **fields)

    def amended(self, label: str, **fields: Any) -> "DraftPlan":
        return self.edited(label, amendments=evolve(self.amendments, **fields))

    def but_told(self, bookings: dict[str, Slot]) -> "DraftPlan":
        """If changes are not yet counted, they now count from these."""
        return evolve(self, baseline=bookings) if self.baseline is None and bookings else self

    def later(self, shift: int, days: int) -> "DraftPlan":
        """The same dates, for a plan of so many days that starts `shift` days later. Earlier lists go."""

        def key(old: BlockKey) -> BlockKey:
            return old[0], old[1] - shift, old[2]

        def moved(slots: dict[str, Slot]) -> dict[str, Slot]:
            return {name: evolve(slot, day=slot.day - shift) for name, slot in slots.items()}

        old = self.amendments
        pins = {name: pin and evolve(pin, day=pin.day - shift) for name, pin in old.pins.items()}
        amendments = evolve(
            old,
            added=tuple(patient_later(patient, shift, days) for patient in old.added),
            closed=tuple(key(block) for block in old.closed if block[1] >= shift),
            pins={name: pin for name, pin in pins.items() if not pin or pin.day >= 0},
        )
        return evolve(
            self,
            lists=tuple((key(block), names) for block, names in self.lists if block[1] >= shift),
            amendments=amendments,
            kept_off={name: day - shift for name, day in self.kept_off.items() if day >= shift},
            baseline=self.baseline and moved(self.baseline),
            untold=moved(self.untold),
        )


def without(items: Iterable[Any], item: object) -> tuple[Any, ...]:
    return tuple(one for one in items if one != item)


def but(values: dict[str, Any], *names: str) -> dict[str, Any]:
    gone = set(names)
    return {name: value for name, value in values.items() if name not in gone}
