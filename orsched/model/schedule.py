"""The result of a solve, which is also the content of a schedule file."""

import datetime
import hashlib
import math
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Literal

from attrs import evolve, field, frozen

from orsched.model import values
from orsched.model.clock import DAY, to_clock, to_minutes
from orsched.model.handover import BookedStay, Handover, HeldBed, days_after
from orsched.model.instance import Block, BlockKey, Instance
from orsched.model.kinds import ProgressKind
from orsched.model.notice import kind_of, kinds_of
from orsched.model.options import UNSTATED, Settings
from orsched.model.patient import Patient

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
# The last two are of patients who wait: past their due date when the plan starts, or by its end.
LateKind = Literal["booked_late", "overdue", "will_breach"]


def tolerance(objective: float, least_priority: float = math.inf) -> float:
    """How far a bound may lie above an objective that is called optimal.

    A share of the objective alone would hide whole patients beside one of a huge priority.
    """
    return min(1e-6 * abs(objective), least_priority / 100)


def relative_gap(objective: float | None, bound: float | None) -> float | None:
    if objective is None or bound is None or objective <= 0:
        return None
    return max(0.0, bound - objective) / objective


@frozen(kw_only=True)
class Surgery:
    patient: str
    offset: int
    start: str = ""
    end: str = ""

    @property
    def minutes(self) -> int:
        """By its clock times; 0 if it lacks them."""
        if any(map(values.clock(closing=True), (self.start, self.end))):
            return 0
        return (to_minutes(self.end) - to_minutes(self.start)) % DAY


@frozen(kw_only=True)
class ScheduledBlock:
    room: str
    day: int
    start: str
    surgeries: tuple[Surgery, ...]
    overrun_chance: float | None = field(default=None, eq=False)  # follows from the list and the instance
    standby: tuple[str, ...] = field(default=(), eq=False)  # who could take the place of its last case

    @property
    def key(self) -> BlockKey:
        return self.room, self.day, self.start

    @cached_property
    def slots(self) -> dict[str, "Slot"]:
        opens, room, day = to_minutes(self.start), self.room, self.day
        return {s.patient: Slot(room=room, day=day, start=to_clock(opens + s.offset)) for s in self.surgeries}


@frozen(kw_only=True)
class Past:
    """The bookings before `book_from` that a plan kept from an earlier one, as history."""

    blocks: tuple[ScheduledBlock, ...] = ()  # these are among the plan's own too
    left: tuple[ScheduledBlock, ...] = ()  # of the patients who have left the waiting list
    stays: tuple[BookedStay, ...] = ()  # of those who have left
    stays_missing: bool = False  # some of them come from a plan that recorded no stays

    def beds(self, start: datetime.date) -> tuple[HeldBed, ...]:
        """Of those who have left. `start` is the date of day 0."""
        dates = {s.patient: days_after(start, block.day) for block in self.left for s in block.surgeries}
        return tuple(stay.after(dates[stay.patient]) for stay in self.stays if stay.patient in dates)


@frozen(kw_only=True)
class Unscheduled:
    patient: str
    reason: str = ""
    kind: str = field(
        default="other", eq=False
    )  # of the reason; as with a `Notice`, the text decides equality


@frozen(kw_only=True)
class Band:
    scheduled: int
    listed: int


@frozen(kw_only=True)
class Metrics:
    """The paper's indicators. Shares run from 0 to 1."""

    scheduled: int
    utilization: float
    real_utilization: float
    bed_use: float | None
    weekend_excess: int
    priority_bands: dict[str, Band]
    urgency_classes: dict[str, Band] = field(
        factory=dict
    )  # "1", "2", ... and "none"; empty if nobody has one
    late_lists: float | None = None  # how many are expected to overrun
    default_deviations: int | None = None  # the scheduled patients who have no `duration_sd`
    days_past_due: int | None = None  # of everyone on the list; None if nobody has a due day
    # How many nights of a ward are expected to have more patients than open beds. None with whole stays.
    nights_over: float | None = None
    weekend_nights_over: float | None = None


@frozen(kw_only=True)
class BedNight:
    """What to expect of one ward on one night, patients from before the plan included."""

    ward: str
    day: int
    open: int | None  # None if there is no limit
    expected: float
    low: int  # from here to `high` on at least eight nights in ten
    high: int
    chance_over: float  # of more patients than open beds


@frozen(kw_only=True)
class Late:
    patient: str
    kind: LateKind
    due: datetime.date
    days: int  # from then to their surgery or, if they wait, to the day after the plan


@frozen(kw_only=True)
class Slot:
    """Where and when a patient is operated on."""

    room: str
    day: int
    start: str


@frozen(kw_only=True)
class Change:
    """How one patient's booking differs from an earlier schedule."""

    patient: str
    kind: Literal["added", "removed", "moved", "retimed"]  # moved: another day; retimed: the same day
    before: Slot | None = None
    after: Slot | None = None
    reason: str = ""
    reason_kind: str = field(default="other", eq=False)


@frozen(kw_only=True)
class Schedule:
    status: Status
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None
    settings: Settings = UNSTATED
    start_date: datetime.date | None = None  # of its instance, so that a later plan can start on another day
    days: int | None = None
    blocks: tuple[ScheduledBlock, ...]
    unscheduled: tuple[Unscheduled, ...] = ()
    metrics: Metrics | None = None
    warnings: tuple[str, ...] = ()
    diagnosis: tuple[str, ...] = ()  # why there is no schedule
    changes: tuple[Change, ...] | None = None  # None unless it was planned from an earlier schedule
    late: tuple[Late, ...] = ()
    carried_over: tuple[HeldBed, ...] = ()  # the nights after its last day
    stays: tuple[BookedStay, ...] | None = None  # None in a file that does not record them
    after: Handover | None = None  # None unless it follows an earlier plan
    anonymous: str | None = None  # the version of the plan that this is an anonymous copy of
    past: Past | None = None  # None unless it kept bookings before `book_from`
    beds: tuple[BedNight, ...] = ()  # only if stays have chances
    staying: tuple[HeldBed, ...] = ()  # the wards' own, for the next plan to count
    # By ward and day. `status` and `bound` are of the plans that leave as many beds spare.
    spare_beds: dict[str, tuple[float, ...]] = field(factory=dict, hash=False)

    @property
    def plan_version(self) -> str:
        """A code that is the same for two plans just if they book the same patients at the same times."""
        cases = sorted((*block.key, s.offset, s.patient) for block in self.blocks for s in block.surgeries)
        return self.anonymous or hashlib.sha256(ascii(cases).encode()).hexdigest()[:6].upper()

    @property
    def found(self) -> bool:
        """Whether this holds a schedule, be it an empty one."""
        return self.status in ("optimal", "feasible")

    @property
    def warning_kinds(self) -> tuple[str, ...]:
        """The kind of each of `warnings`."""
        return kinds_of(self.warnings)

    def warnings_of(self, *kinds: str) -> tuple[str, ...]:
        return tuple(line for line in self.warnings if kind_of(line) in kinds)

    def warnings_but(self, *kinds: str) -> tuple[str, ...]:
        return tuple(line for line in self.warnings if kind_of(line) not in kinds)

    @property
    def diagnosis_kinds(self) -> tuple[str, ...]:
        """The kind of each line of `diagnosis`."""
        return kinds_of(self.diagnosis)

    def counted_from(self, start: datetime.date) -> "Schedule":
        """The same bookings on the same dates, with day 0 on another."""
        shift = ((self.start_date or start) - start).days

        def shifted(blocks: Iterable[ScheduledBlock]) -> tuple[ScheduledBlock, ...]:
            return tuple(evolve(block, day=block.day + shift) for block in blocks)

        past = self.past and evolve(self.past, blocks=shifted(self.past.blocks), left=shifted(self.past.left))
        return evolve(self, blocks=shifted(self.blocks), past=past, start_date=start)

    def operated(self, instance: Instance) -> Iterator[tuple[Patient, int]]:
        """Each scheduled patient with the day of surgery."""
        return ((instance.patient(s.patient), block.day) for block in self.blocks for s in block.surgeries)


@frozen
class Progress:
    """What a progress callback is told."""

    phase: str
    objective: float | None
    bound: float | None
    gap: float | None
    seconds: float
    kind: ProgressKind = "solving"  # preparing: a plugin's one-off work, outside the time limit


def booked_ids(blocks: Iterable[ScheduledBlock]) -> list[str]:
    return [surgery.patient for block in blocks for surgery in block.surgeries]


def only(blocks: Iterable[ScheduledBlock], patients: Container[str]) -> tuple[ScheduledBlock, ...]:
    """The lists of just these patients, who keep their times."""
    cut = (evolve(b, surgeries=tuple(s for s in b.surgeries if s.patient in patients)) for b in blocks)
    return tuple(block for block in cut if block.surgeries)


def lay_out(
    instance: Instance, block: Block, patients: Sequence[Patient], held: Mapping[str, int] | None = None
) -> ScheduledBlock:
    """The block with its surgeries in the given order, each as early as the turnovers allow.

    Nobody starts before the offset that `held` has for them.
    """
    opens, offset, surgeries = block.span[0], 0, []
    for k, patient in enumerate(patients):
        offset += instance.turnover_between(patients[k - 1], patient) if k else 0
        offset = max(offset, held.get(patient.id, 0)) if held else offset
        start, end = to_clock(opens + offset), to_clock(opens + offset + patient.duration)
        surgeries.append(Surgery(patient=patient.id, offset=offset, start=start, end=end))
        offset += patient.duration
    return ScheduledBlock(room=block.room, day=block.day, start=block.start, surgeries=tuple(surgeries))
