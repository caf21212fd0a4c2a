"""The rules that an instance's own fields state, as limits."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from orsched.model.clock import overlap
from orsched.model.instance import Block, Instance, Patient
from orsched.model.limits import Barred, Held, Limit, Stock, Use

T = TypeVar("T")
K = TypeVar("K")


def own_limits(instance: Instance, free_beds: Sequence[Sequence[int]]) -> tuple[Limit, ...]:
    """`free_beds` is by ward and day."""
    return (
        *beds(instance, free_beds),
        *surgeons_minutes(instance),
        *surgeons_places(instance),
        *specialties(instance),
        *rooms(instance),
        *allowed_days(instance),
        *absences(instance),
    )


def _by(items: Iterable[T], keys: Callable[[T], Iterable[K | None]]) -> dict[K, list[T]]:
    groups = defaultdict(list)
    for item in items:
        for key in keys(item):
            if key is not None:
                groups[key].append(item)
    return groups


def _ids(patients: Iterable[Patient]) -> list[str]:
    return [patient.id for patient in patients]


def _by_surgeon(instance: Instance) -> dict[str, list[Patient]]:
    return _by(instance.patients, lambda patient: [patient.surgeon])


def beds(instance: Instance, free_beds: Sequence[Sequence[int]]) -> Iterator[Stock]:
    uses = defaultdict(list)
    for patient in instance.patients:
        for stay in patient.stays:
            uses[stay.ward].append(Use(patient.id, first=stay.first, days=stay.nights))
    for ward, free in zip(instance.wards, free_beds, strict=True):
        yield Stock(ward.id, free, uses[ward.id], kind="bed")


def surgeons_minutes(instance: Instance) -> Iterator[Stock]:
    patients = _by_surgeon(instance)
    for surgeon in instance.surgeons:
        if surgeon.max_minutes is not None and surgeon.id in patients:
            uses = [Use(patient.id, patient.duration) for patient in patients[surgeon.id]]
            yield Stock(surgeon.id, surgeon.max_minutes, uses, kind="minutes")


def surgeons_places(instance: Instance) -> Iterator[Held]:
    return (Held(name, 1, _ids(own), kind="surgeon") for name, own in _by_surgeon(instance).items())


def specialties(instance: Instance) -> Iterator[Barred]:
    setups = _by(instance.blocks, lambda b: [(b.room, b.specialties and tuple(b.specialties))]).values()
    for specialty, patients in _by(instance.patients, lambda patient: [patient.specialty]).items():
        closed = [block for alike in setups if not instance.takes(alike[0], specialty) for block in alike]
        yield Barred(specialty, _ids(patients), closed, kind="specialty")


def rooms(instance: Instance) -> Iterator[Barred]:
    for room, patients in _by(instance.patients, lambda patient: [patient.room]).items():
        yield Barred(room, _ids(patients), [b for b in instance.blocks if b.room != room], kind="room")


def allowed_days(instance: Instance) -> Iterator[Barred]:
    bound = [p for p in instance.patients if p.earliest_day or p.latest_day is not None]
    for day, blocks in _by(instance.blocks, lambda block: [block.day]).items():
        barred = [patient.id for patient in bound if not patient.may_have_day(day)]
        yield Barred(instance.day_name(day), barred, blocks, kind="days")


def absences(instance: Instance) -> Iterator[Barred]:
    patients = _by_surgeon(instance)
    for name, blocks in _missed_blocks(instance).items():
        yield Barred(name, _ids(patients.get(name, ())), blocks, kind="away")


def _missed_blocks(instance: Instance) -> dict[str, set[Block]]:
    """For each surgeon, the blocks that overlap an absence."""
    hours = _by(instance.blocks, lambda block: [(block.day, block.span)])
    by_day = _by(hours, lambda key: range(key[0], key[0] + 3))  # a block is at most 48 hours long
    missed = defaultdict(set)
    for surgeon in instance.surgeons:
        for absence in surgeon.away:
            for key in by_day.get(absence.day, ()):
                if overlap(absence.span, key[1]):
                    missed[surgeon.id].update(hours[key])
    return missed
