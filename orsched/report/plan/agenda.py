"""A schedule with its ids resolved and its rows in reading order. Every report starts from this."""

import datetime
from collections.abc import Iterator
from itertools import groupby

from attrs import frozen

from orsched.model.beds import UNLIMITED, WardDay, parse_extra_beds, ward_days
from orsched.model.clock import to_clock, to_minutes
from orsched.model.errors import Fault, InputError
from orsched.model.findings import late_patients
from orsched.model.handover import HeldBed, beds_past_end
from orsched.model.instance import Block, Instance, Patient
from orsched.model.metrics import measure
from orsched.model.overrun import overrun_chance
from orsched.model.schedule import Late, Metrics, Schedule, ScheduledBlock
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
    carried_over: tuple[HeldBed, ...]
    written: datetime.datetime  # only people's copies have a time, so that the same run gives the same JSON

    @property
    def broken(self) -> tuple[str, ...]:
        return self.schedule.warnings_of("broken_rule")

    @property
    def notes(self) -> list[str]:
        """The warnings that have no place of their own. Another tool's schedule lacks the instance's."""
        told = self.schedule.warnings_but("broken_rule", "past_due")
        return list(dict.fromkeys((*told, *self.instance.reading_warnings)))

    @property
    def total_priority(self) -> float:
        objective, booked = self.schedule.objective, dict(self.schedule.operated(self.instance))
        return sum(patient.priority for patient in booked) if objective is None else objective

    @property
    def has_weekend(self) -> bool:
        return any(bed.weekend and bed.target < UNLIMITED for beds in self.beds.values() for bed in beds)

    def sessions(self) -> Iterator[Session]:
        return (session for sessions in self.days.values() for session in sessions)


def agenda_of(instance: Instance, schedule: Schedule) -> Agenda:
    if faults := [
        Fault(cause, "the schedule does not fit the instance", kind="schedule_misfit")
        for cause in _misfits(instance, schedule)
    ]:
        raise InputError(faults)
    entries = {entry.key: entry for entry in schedule.blocks}
    rank = {room.id: k for k, room in enumerate(instance.rooms)}
    days: dict[int, list[Session]] = {}
    for block in sorted(instance.blocks, key=lambda block: (block.day, rank[block.room], block.span)):
        days.setdefault(block.day, []).append(_session(instance, block, entries.get(block.key)))
    extra = parse_extra_beds(schedule.settings.extra_weekend_beds, instance)
    beds = groupby(ward_days(instance, extra, schedule.operated(instance)), key=lambda bed: bed.ward)
    booked = {patient.id for patient, _ in schedule.operated(instance)}
    reasons = {entry.patient: entry.reason for entry in schedule.unscheduled}
    left = sorted((p for p in instance.patients if p.id not in booked), key=lambda p: -p.priority)
    operated = list(schedule.operated(instance))
    return Agenda(
        instance,
        schedule,
        measure(instance, schedule.blocks, extra),
        days,
        {ward: list(ward_beds) for ward, ward_beds in beds},
        [(patient, reasons.get(patient.id, "")) for patient in left],
        resource_use(instance, schedule),
        {one.patient: one for one in late_patients(instance, operated) if schedule.found},
        beds_past_end(instance, operated),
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


def _session(instance: Instance, block: Block, entry: ScheduledBlock | None) -> Session:
    opens = to_minutes(block.start)
    cases: list[TimedCase] = []
    for surgery in entry.surgeries if entry else ():
        patient = instance.patient(surgery.patient)
        turnover = instance.turnover_between(cases[-1].patient, patient) if cases else 0
        cases.append(TimedCase(patient, opens + surgery.offset, turnover, instance.surgeons_of(patient)))
    ends_by = opens + instance.usable_minutes[instance.block_index[block.key]]
    return Session(block, tuple(cases), ends_by, overrun_chance(instance, block, [c.patient for c in cases]))
