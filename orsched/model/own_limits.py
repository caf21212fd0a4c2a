"""The rules that an instance's own fields state, as limits."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby, repeat
from typing import TypeVar

from orsched.model.beds import Spare, staying_by_day
from orsched.model.chances import CERTAIN
from orsched.model.clock import overlap
from orsched.model.instance import Block, Instance, on_day
from orsched.model.limits import Barred, Held, Limit, ListCap, Stock, Use
from orsched.model.patient import Patient

T = TypeVar("T")
K = TypeVar("K")


def own_limits(
    instance: Instance, free_beds: Sequence[Sequence[int]], spare: Spare | None = None
) -> tuple[Limit, ...]:
    """`free_beds` is by ward and day."""
    return (
        *beds(instance, free_beds, spare or {}),
        *surgeons_minutes(instance),
        *weekly_minutes(instance),
        *daily_resources(instance),
        *one_case_a_day(instance),
        *surgeons_places(instance),
        *held_resources(instance),
        *specialties(instance),
        *rooms(instance),
        *allowed_days(instance),
        *closed_days(instance),
        *unavailable_days(instance),
        *pins(instance),
        *owners(instance),
        *absences(instance),
        *max_cases(instance),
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


def _needing(instance: Instance) -> dict[str, list[Patient]]:
    """By surgeon and by resource."""
    return _by(instance.patients, lambda patient: patient.holds)


def beds(instance: Instance, free_beds: Sequence[Sequence[int]], spare: Spare) -> Iterator[Stock]:
    uses = defaultdict(list)
    for patient in instance.patients:
        for stay in patient.stays:
            if patient.chances_during(stay) is None:
                amount = CERTAIN if stay.ward in instance.wards_with_chances else 1
                uses[stay.ward].append(Use(patient.id, amount, stay.first, stay.nights))
                continue
            first = stay.first
            for share, nights in groupby(patient.shares_during(stay, max(0, instance.days - first))):
                uses[stay.ward].append(Use(patient.id, share, first, days := len(list(nights))))
                first += days
    for ward, free in zip(instance.wards, free_beds, strict=True):
        unit = CERTAIN if ward.id in instance.wards_with_chances else 1
        taken = zip(staying_by_day(ward, instance.days), spare.get(ward.id, repeat(0)), free, strict=False)
        capacity = [max(0, unit * places - sum(staying) - held) for staying, held, places in taken]
        yield Stock(ward.id, capacity, uses[ward.id], kind="bed", unit=unit)


def surgeons_minutes(instance: Instance) -> Iterator[Stock]:
    patients = _needing(instance)
    for surgeon in instance.surgeons:
        if surgeon.max_minutes is not None and surgeon.id in patients:
            uses = [Use(patient.id, patient.duration) for patient in patients[surgeon.id]]
            yield Stock(surgeon.id, surgeon.max_minutes, uses, kind="minutes")


def weekly_minutes(instance: Instance) -> Iterator[Stock]:
    """Of a plugin's kind, whose words suit any period."""
    limits = {s.id: s.max_weekly_minutes for s in instance.surgeons if s.max_weekly_minutes is not None}
    for name, patients in _needing(instance).items() if limits else ():
        if name in limits:
            uses = {patient.id: patient.duration for patient in patients}
            yield Stock(f"weekly minutes of {name}", limits[name], uses, period=7, kind="rule")


def surgeons_places(instance: Instance) -> Iterator[Held]:
    patients = _needing(instance)
    own = (patient.surgeon for patient in instance.patients if patient.surgeon)
    for name in dict.fromkeys([*own, *patients]):
        if name not in instance.resource_by_id:
            yield Held(name, instance.rooms_at_once.get(name, 1), _ids(patients[name]), kind="surgeon")


def held_resources(instance: Instance) -> Iterator[Held]:
    patients = _needing(instance)
    for resource in instance.resources:
        if resource.per == "block" and resource.id in patients:
            yield Held(resource.id, on_day(resource.count, 0), _ids(patients[resource.id]), kind="resource")


def daily_resources(instance: Instance) -> Iterator[Stock]:
    patients = _needing(instance)
    for resource in instance.resources:
        if resource.per == "day" and resource.id in patients:
            yield Stock(
                resource.id, resource.count, [Use(p.id) for p in patients[resource.id]], kind="resource"
            )


def one_case_a_day(instance: Instance) -> Iterator[Stock]:
    for person, cases in _by(instance.patients, lambda patient: [patient.person]).items():
        if len(cases) > 1:
            yield Stock(person, 1, [Use(case.id) for case in cases], kind="person")


def max_cases(instance: Instance) -> Iterator[ListCap]:
    for most, blocks in _by(instance.blocks, lambda block: [block.max_cases]).items():
        yield ListCap(str(most), most, blocks=blocks, kind="max_cases")


def specialties(instance: Instance) -> Iterator[Barred]:
    patients, closed = (
        _by(instance.patients, lambda patient: [patient.specialty]),
        defaultdict[str, list[Block]](list),
    )
    for alike in _by(instance.blocks, lambda b: [(b.room, b.specialties and tuple(b.specialties))]).values():
        lists = alike[0].specialties, instance.room_by_id[alike[0].room].specialties
        for specialty in set().union(*(patients.keys() - taken for taken in lists if taken is not None)):
            closed[specialty] += alike
    return (Barred(name, _ids(own), closed[name], kind="specialty") for name, own in patients.items())


def rooms(instance: Instance) -> Iterator[Barred]:
    for room, patients in _by(instance.patients, lambda patient: [patient.room]).items():
        yield Barred(room, _ids(patients), [b for b in instance.blocks if b.room != room], kind="room")


def allowed_days(instance: Instance) -> Iterator[Barred]:
    bound = [p for p in instance.patients if p.earliest_day or p.latest_day is not None]
    for day, blocks in _by(instance.blocks, lambda block: [block.day]).items():
        barred = [patient.id for patient in bound if not patient.may_have_day(day)]
        yield Barred(instance.day_name(day), barred, blocks, kind="days")


def closed_days(instance: Instance) -> Iterator[Barred]:
    if closed := [block for block in instance.blocks if block.day < instance.book_from]:
        unpinned = _ids(patient for patient in instance.patients if patient.pin is None)
        yield Barred(instance.day_name(instance.book_from), unpinned, closed, kind="book_from")


def unavailable_days(instance: Instance) -> Iterator[Barred]:
    blocks = _by(instance.blocks, lambda block: [block.day])
    for day, patients in _by(instance.patients, lambda patient: set(patient.unavailable)).items():
        if day in blocks:
            yield Barred(instance.day_name(day), _ids(patients), blocks[day], kind="unavailable")


def pins(instance: Instance) -> Iterator[Barred]:
    for pin, patients in _by(instance.patients, lambda patient: [patient.pin]).items():
        others = [block for block in instance.blocks if block.day != pin.day or not pin.allows(block)]
        yield Barred(instance.day_name(pin.day), _ids(patients), others, kind="pin")


def owners(instance: Instance) -> Iterator[Barred]:
    owned = [block for block in instance.blocks if block.surgeons is not None]
    for name, patients in _by(instance.patients if owned else (), lambda patient: [patient.surgeon]).items():
        others = [block for block in owned if name not in (block.surgeons or ())]
        yield Barred(name, _ids(patients), others, kind="owner")


def absences(instance: Instance) -> Iterator[Barred]:
    patients, missed = _needing(instance), _missed_blocks(instance)
    for name, blocks in missed.items():
        yield Barred(name, _ids(patients.get(name, ())), blocks, kind="away")
    if idle := without_owners(instance):
        yield Barred("", _ids(instance.patients), idle, kind="owners_away")


def without_owners(instance: Instance) -> list[Block]:
    """The reserved blocks whose surgeons are all away."""
    missed, owned = (
        _missed_blocks(instance),
        (block for block in instance.blocks if block.surgeons is not None),
    )
    return [block for block in owned if all(block in missed.get(name, ()) for name in block.surgeons or ())]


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
