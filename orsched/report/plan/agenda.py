"""A schedule with its ids resolved and its rows in reading order. Every report starts from this."""

import datetime
from collections.abc import Iterator
from functools import cached_property
from itertools import groupby

from attrs import frozen

from orsched.model.beds import UNLIMITED, WardDay, parse_extra_beds, ward_days
from orsched.model.book_from import first_open_day
from orsched.model.clock import to_clock, to_minutes
from orsched.model.errors import Fault, InputError
from orsched.model.findings import late_patients
from orsched.model.handover import HeldBed, beds_past_end
from orsched.model.instance import Block, Instance
from orsched.model.metrics import measure
from orsched.model.objective import Objective
from orsched.model.overrun import overrun_chance
from orsched.model.own_limits import without_owners
from orsched.model.patient import Patient
from orsched.model.schedule import Late, Metrics, Schedule, ScheduledBlock
from orsched.report.plan.at_once import AtOnce, at_once, other_rooms
from orsched.report.plan.costs import Costs, costs_of
from orsched.report.plan.resources import ResourceUse, resource_use


@frozen
class TimedCase:
    patient: Patient
    begins: int  # minutes from the midnight before the block
    turnover: int  # before this case
    surgeons: tuple[str, ...]  # their own, then the further ones

    @property
    def ends(self) -> int:
        return self.begins + self.patient.duration

    @property
    def hours(self) -> str:
        return f"{to_clock(self.begins)}-{to_clock(self.ends)}"


@frozen
class Session:
    """A block with its list, which may be empty."""

    block: Block
    cases: tuple[TimedCase, ...]
    ends_by: int  # its closing, or earlier for the change-over to the next block
    overrun_chance: float
    cost: float  # with one, it is optional
    past: bool  # its day is closed to new bookings
    owners_away: bool
    also_in: dict[str, list[str]]  # the other rooms that its surgeons are in meanwhile
    standby: tuple[Patient, ...] = ()

    @property
    def opens(self) -> int:
        return to_minutes(self.block.start)

    @property
    def closes(self) -> int:
        return self.opens + self.block.minutes

    @property
    def hours(self) -> str:
        return f"{to_clock(self.opens)}-{to_clock(self.closes)}"

    @property
    def used(self) -> float:
        return sum(case.turnover + case.patient.duration for case in self.cases) / self.block.minutes

    @property
    def specialties(self) -> list[str]:
        return list(dict.fromkeys(case.patient.specialty for case in self.cases))

    @property
    def surgeons(self) -> list[str]:
        return list(dict.fromkeys(name for case in self.cases for name in case.surgeons))


@frozen
class Agenda:
    instance: Instance
    schedule: Schedule
    metrics: Metrics
    days: dict[int, list[Session]]  # the days that have blocks; each by room, then by time
    beds: dict[str, list[WardDay]]
    waiting: list[tuple[Patient, str]]  # the unscheduled with their reasons, highest priority first
    resources: list[ResourceUse]
    late: dict[str, Late]  # by patient
    costs: Costs
    book_from: int
    at_once: list[AtOnce]
    written: datetime.datetime  # only people's copies have a time, so that the same run gives the same JSON
    commands: bool = True  # whether its reader has a command line

    @property
    def broken(self) -> tuple[str, ...]:
        return self.schedule.warnings_of("broken_rule")

    @cached_property
    def carried_over(self) -> tuple[HeldBed, ...]:
        return beds_past_end(self.instance, self.schedule.operated(self.instance))

    @property
    def notes(self) -> list[str]:
        """The warnings that have no place of their own. Another tool's schedule lacks the instance's."""
        told = self.schedule.warnings_but("broken_rule", "past_due")
        return list(dict.fromkeys((*told, *self.instance.reading_warnings)))

    @property
    def total(self) -> float:
        objective = self.schedule.objective
        return Objective(self.instance).value(self.schedule.blocks) if objective is None else objective

    @property
    def several_weeks(self) -> bool:
        return self.instance.days > 7

    @property
    def has_weekend(self) -> bool:
        return any(bed.weekend and bed.target < UNLIMITED for beds in self.beds.values() for bed in beds)

    def sessions(self) -> Iterator[Session]:
        return (session for sessions in self.days.values() for session in sessions)


def agenda_of(
    instance: Instance, schedule: Schedule, costs: Costs | None = None, before: Agenda | None = None
) -> Agenda:
    """Without `costs`, the schedule's rule plugins are asked for theirs.

    `before` is of another plan with the same instance, costs and settings. It saves timing the same lists.
    """
    if faults := [
        Fault(cause, "the schedule does not fit the instance", kind="schedule_misfit")
        for cause in _misfits(instance, schedule)
    ]:
        raise InputError(faults)
    entries = {entry.key: entry for entry in schedule.blocks}
    rank = {room.id: k for k, room in enumerate(instance.rooms)}
    costs = costs or costs_of(instance, schedule)
    book_from = first_open_day(instance, schedule.settings.book_from)
    together = at_once(instance, schedule)
    also_in, idle = other_rooms(together), set(without_owners(instance))
    days: dict[int, list[Session]] = {}
    same = {id(entry) for entry in before.schedule.blocks} if before else set()
    known = {session.block.key: session for session in before.sessions()} if before else {}
    for block in sorted(instance.blocks, key=lambda block: (block.day, rank[block.room], block.span)):
        if id(entries.get(block.key)) in same and not also_in and not known[block.key].also_in:
            days.setdefault(block.day, []).append(known[block.key])
            continue
        cases = _cases(instance, block, entries.get(block.key))
        end = cases[-1].ends - to_minutes(block.start) if cases else 0
        standby = entries[block.key].standby if block.key in entries else ()
        session = Session(
            block,
            cases,
            ends_by=to_minutes(block.start) + instance.usable_minutes[instance.block_index[block.key]],
            overrun_chance=overrun_chance(instance, block, [case.patient for case in cases], end),
            cost=costs.of_block[block.key],
            past=block.day < book_from,
            owners_away=block in idle,
            also_in=also_in.get(block, {}),
            standby=tuple(instance.patient(name) for name in standby if name in instance.patient_index),
        )
        days.setdefault(block.day, []).append(session)
    extra = parse_extra_beds(schedule.settings.extra_weekend_beds, instance)
    operated = list(schedule.operated(instance))
    wards, booked = ward_days(instance, extra, operated), {patient.id for patient, _ in operated}
    reasons = {entry.patient: entry.reason for entry in schedule.unscheduled}
    left = (patient for patient in instance.by_priority if patient.id not in booked)
    chances = [one.overrun_chance for sessions in days.values() for one in sessions if one.cases]
    return Agenda(
        instance,
        schedule,
        measure(instance, schedule.blocks, extra, wards, chances),
        days,
        {ward: list(ward_beds) for ward, ward_beds in groupby(wards, key=lambda bed: bed.ward)},
        [(patient, reasons.get(patient.id, "")) for patient in left],
        resource_use(instance, schedule),
        {
            one.patient: one
            for one in late_patients(instance, operated, before.late if before else None)
            if schedule.found
        },
        costs,
        book_from,
        together,
        datetime.datetime.now(),
    )


def _misfits(instance: Instance, schedule: Schedule) -> Iterator[str]:
    seen = set()
    for entry in schedule.blocks:
        where = f"{entry.room} on day {entry.day} at {entry.start}"
        if entry.key not in instance.block_index:
            yield f"there is no block in {where}"
        elif entry.key in seen:
            yield f"the block in {where} is listed twice"
        seen.add(entry.key)
        unknown = (s.patient for s in entry.surgeries if s.patient not in instance.patient_index)
        yield from (f"patient {patient} is not on the list" for patient in unknown)


def _cases(instance: Instance, block: Block, entry: ScheduledBlock | None) -> tuple[TimedCase, ...]:
    opens = to_minutes(block.start)
    cases: list[TimedCase] = []
    for surgery in entry.surgeries if entry else ():
        patient = instance.patient(surgery.patient)
        turnover = instance.turnover_between(cases[-1].patient, patient) if cases else 0
        cases.append(TimedCase(patient, opens + surgery.offset, turnover, instance.surgeons_of(patient)))
    return tuple(cases)
