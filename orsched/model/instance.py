"""What there is to plan: patients, blocks, wards, surgeons and turnovers."""

import datetime
import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Literal

from attrs import Factory, field, frozen

from orsched.model.aims import Scoring
from orsched.model.clock import DAY, to_minutes
from orsched.model.handover import Handover
from orsched.model.notice import Notice
from orsched.model.patient import Patient
from orsched.model.reading import SetAside, set_aside_summary

PerDay = int | tuple[int, ...]
BlockKey = tuple[str, int, str]
# Θ1: a share of the closed beds ("50%"), a count for every ward, or counts by ward id (one, or one a day).
ExtraBeds = str | int | Mapping[str, int | Sequence[int]]


def on_day(value: PerDay, day: int) -> int:
    return value if isinstance(value, int) else value[day]


@frozen(kw_only=True)
class Ward:
    id: str
    beds: PerDay
    weekend_beds: int | None = None
    occupied: PerDay = 0
    # For each further patient who is in already: the chance of holding a bed, by night from day 0.
    staying: tuple[tuple[float, ...], ...] = ()
    counted_on: datetime.date | None = None  # `staying` has all who were operated on before this date


@frozen(kw_only=True)
class Room:
    id: str
    specialties: tuple[str, ...] | None = None


@frozen(kw_only=True)
class Block:
    room: str
    day: int
    start: str
    minutes: int
    shared: bool = False
    specialties: tuple[str, ...] | None = None
    surgeons: tuple[str, ...] | None = None  # whose block it is
    max_cases: int | None = None
    cost: float = 0  # paid if it holds a case

    @property
    def key(self) -> BlockKey:
        return self.room, self.day, self.start

    @property
    def span(self) -> tuple[int, int]:
        """Opening and closing, in minutes from the start of the horizon."""
        opens = DAY * self.day + to_minutes(self.start)
        return opens, opens + self.minutes

    def __str__(self) -> str:
        return f"{self.room} on day {self.day} at {self.start}"


@frozen(kw_only=True)
class Absence:
    day: int
    start: str = "00:00"
    end: str = "24:00"

    @property
    def span(self) -> tuple[int, int]:
        return DAY * self.day + to_minutes(self.start), DAY * self.day + to_minutes(self.end)


@frozen(kw_only=True)
class Surgeon:
    id: str
    max_minutes: PerDay | None = None
    away: tuple[Absence, ...] = ()
    rooms: int = 1  # the blocks that they may be in at one moment
    max_weekly_minutes: int | None = None  # in each seven days from day 0


@frozen(kw_only=True)
class Resource:
    """Equipment or staff: held for a whole block by any list that needs it, or counted in cases a day."""

    id: str
    count: PerDay
    per: Literal["block", "day"] = "block"


@frozen(kw_only=True)
class Turnover:
    """Either the two values, or a matrix from row to column in patient order."""

    same_surgeon: int | None = None
    other_surgeon: int | None = None
    matrix: tuple[tuple[int, ...], ...] | None = None
    between_blocks: int = 0  # from the end of a list to the opening of its room's next block


@frozen(kw_only=True)
class Defaults:
    """A hospital's standing options. An option of a run overrules them."""

    policy: str | None = None
    extra_weekend_beds: ExtraBeds | None = field(default=None, hash=False)
    min_utilization: float | str | None = None
    max_overrun: float | str | None = None
    urgent_first: int | None = None
    max_overflow: float | str | None = None


@frozen(kw_only=True)
class Instance:
    name: str = ""
    start_date: datetime.date
    days: int = 7
    weekend_days: tuple[int, ...] | None = None
    wards: tuple[Ward, ...] = ()
    rooms: tuple[Room, ...]
    blocks: tuple[Block, ...]
    surgeons: tuple[Surgeon, ...] = ()
    patients: tuple[Patient, ...]
    turnover: Turnover
    resources: tuple[Resource, ...] = ()
    defaults: Defaults = Factory(Defaults)
    book_from: int = 0  # before this day, only pinned patients are operated on
    # How the input was read. They change no plan, and go with each, whose reader never saw the input.
    notes: tuple[Notice, ...] = field(default=(), eq=False)
    set_aside: tuple[SetAside, ...] = field(default=(), eq=False)
    # What `carry_over` took over, for its plans to hand on. The wards include those beds.
    after: Handover | None = field(default=None, eq=False)
    scoring: Scoring | None = field(default=None, eq=False)  # how the priorities were made

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {len(self.patients)} patients, {len(self.blocks)} blocks>"

    @property
    def reading_warnings(self) -> tuple[Notice, ...]:
        """The notes, after a summary of what was set aside."""
        return *set_aside_summary(self.set_aside), *self.notes

    def date(self, day: int) -> datetime.date:
        return self.start_date + datetime.timedelta(days=day)

    def day_name(self, day: int) -> str:
        """A day as a planner says it, such as `Sat 9 Jan`."""
        date = self.date(day)
        return f"{date:%a} {date.day} {date:%b}"

    def is_weekend(self, day: int) -> bool:
        return self.date(day).weekday() >= 5 if self.weekend_days is None else day in self.weekend_days

    def nights(self, patient: Patient, day: int) -> range:
        """The days on which a patient operated on `day` may hold a bed, in whichever ward."""
        return range(max(0, day - patient.nights_before), min(self.days, day + patient.longest_stay))

    def beds_taken(self, patient: Patient, day: int) -> Iterator[tuple[str, int]]:
        """The ward and day of each bed that surgery on `day` may hold within the horizon."""
        return ((ward, night) for ward, night, _ in self.bed_shares(patient, day))

    def bed_shares(self, patient: Patient, day: int) -> Iterator[tuple[str, int, int]]:
        """The same, each with the hundredths of that bed."""
        for stay in patient.stays:
            first = max(0, day + stay.first)
            nights = min(self.days, day + stay.first + stay.nights) - first
            for night, share in enumerate(patient.shares_during(stay, max(0, nights)), first):
                yield stay.ward, night, share

    @cached_property
    def wards_with_chances(self) -> frozenset[str]:
        """Those in which beds are counted in hundredths."""
        own = (stay.ward for p in self.patients if p.stay_chances for stay in p.stays if stay.first >= 0)
        return frozenset((*own, *(ward.id for ward in self.wards if ward.staying)))

    @cached_property
    def by_priority(self) -> tuple[Patient, ...]:
        """The highest first."""
        return tuple(sorted(self.patients, key=lambda patient: -patient.priority))

    @cached_property
    def priority_thirds(self) -> dict[str, int]:
        """Each patient's third of the list, 0 the highest. Equal scores share their middle rank's."""
        scores = sorted(patient.priority for patient in self.patients)
        middle = {
            s: (bisect_left(scores, s) + bisect_right(scores, s)) / 2 / len(scores) for s in set(scores)
        }
        return {patient.id: 2 - int(3 * middle[patient.priority]) for patient in self.patients}

    def surgeons_of(self, patient: Patient) -> tuple[str, ...]:
        """Their own surgeon, then the further ones."""
        if not patient.needs and patient.surgeon not in self.resource_by_id:  # as with most
            return patient.holds
        return tuple(name for name in patient.holds if name not in self.resource_by_id)

    def patient(self, patient_id: str) -> Patient:
        return self.patients[self.patient_index[patient_id]]

    def takes(self, block: Block, specialty: str) -> bool:
        """Whether both the block and its room take the specialty."""
        lists = block.specialties, self.room_by_id[block.room].specialties
        return all(allowed is None or specialty in allowed for allowed in lists)

    def turnover_between(self, first: Patient, second: Patient) -> int:
        rule = self.turnover
        if rule.matrix is not None:
            return rule.matrix[self.patient_index[first.id]][self.patient_index[second.id]]
        same = first.surgeon is not None and first.surgeon == second.surgeon
        return (rule.same_surgeon if same else rule.other_surgeon) or 0

    @cached_property
    def least_turnover(self) -> int:
        """The smallest turnover the instance defines (the paper's τ̃)."""
        rule = self.turnover
        if rule.matrix is None:
            return min(rule.same_surgeon or 0, rule.other_surgeon or 0)
        return min((min(row[:k] + row[k + 1 :], default=0) for k, row in enumerate(rule.matrix)), default=0)

    @cached_property
    def longest_turnover(self) -> int:
        rule = self.turnover
        if rule.matrix is None:
            return max(rule.same_surgeon or 0, rule.other_surgeon or 0)
        return max((max(row[:k] + row[k + 1 :], default=0) for k, row in enumerate(rule.matrix)), default=0)

    @cached_property
    def named_surgeons(self) -> set[str]:
        """Everyone who is named as a surgeon anywhere but in `needs`."""
        names = {surgeon.id for surgeon in self.surgeons} | {p.surgeon for p in self.patients if p.surgeon}
        return names | {name for block in self.blocks for name in block.surgeons or ()}

    @cached_property
    def rooms_at_once(self) -> dict[str, int]:
        """Of each surgeon who may be in more than one block at a moment."""
        return {surgeon.id: surgeon.rooms for surgeon in self.surgeons if surgeon.rooms > 1}

    @cached_property
    def least_priority(self) -> float:
        """The smallest priority above zero; inf if there is none."""
        return min((p.priority for p in self.patients if p.priority > 0), default=math.inf)

    @cached_property
    def block_minutes(self) -> int:
        return sum(block.minutes for block in self.blocks)

    @cached_property
    def usable_minutes(self) -> tuple[int, ...]:
        """By block: its minutes, less what the change-over to its room's next block takes of them."""
        minutes, by_room = [block.minutes for block in self.blocks], defaultdict(list)
        for b, block in enumerate(self.blocks):
            by_room[block.room].append((block.span[0], b))
        for openings in by_room.values():
            for (opens, b), (next_opens, _) in pairwise(sorted(openings)):
                minutes[b] = max(0, min(minutes[b], next_opens - self.turnover.between_blocks - opens))
        return tuple(minutes)

    @cached_property
    def resource_by_id(self) -> dict[str, Resource]:
        return {resource.id: resource for resource in self.resources}

    @cached_property
    def patient_index(self) -> dict[str, int]:
        return {patient.id: k for k, patient in enumerate(self.patients)}

    @cached_property
    def block_index(self) -> dict[BlockKey, int]:
        return {block.key: k for k, block in enumerate(self.blocks)}

    @cached_property
    def room_by_id(self) -> dict[str, Room]:
        return {room.id: room for room in self.rooms}
