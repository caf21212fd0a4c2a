"""An instance on other days, and one instance made of the days of two."""

import datetime
from collections.abc import Container, Iterable, Sequence
from typing import TypeVar

from attrs import evolve

from orsched.model.edits import with_surgeons_of
from orsched.model.instance import Instance, PerDay, Resource, Room, Surgeon, Ward, on_day
from orsched.model.patient import Patient

Named = TypeVar("Named", Resource, Room, Surgeon, Ward)


def on_calendar(instance: Instance, start: datetime.date, days: int) -> Instance:
    """The same dates, counted from another first day. What lies outside is left out, pins too.

    A day that it lacks has no session and no occupied bed, and the limits of the same weekday.
    """
    shift, known = (start - instance.start_date).days, range(instance.days)
    if not shift and days == instance.days:
        return instance
    was = range(shift, shift + days)

    def limits(value: PerDay) -> PerDay:
        if isinstance(value, int):
            return value
        return tuple(value[day if day in known else min(day % 7, known[-1])] for day in was)

    def ward(old: Ward) -> Ward:
        occupied = old.occupied
        if not isinstance(occupied, int):
            occupied = tuple(occupied[day] if day in known else 0 for day in was)
        staying = ((*[0.0] * -shift, *chances[max(0, shift) :]) for chances in old.staying)
        return evolve(old, beds=limits(old.beds), occupied=occupied, staying=tuple(filter(any, staying)))

    def surgeon(old: Surgeon) -> Surgeon:
        away = tuple(evolve(one, day=one.day - shift) for one in old.away if one.day >= shift)
        return evolve(
            old, away=away, max_minutes=None if old.max_minutes is None else limits(old.max_minutes)
        )

    rest = (
        d - shift for d in was if (instance.is_weekend(d) if d in known else instance.date(d).weekday() >= 5)
    )
    moved = evolve(
        instance,
        start_date=start,
        days=days,
        weekend_days=None if instance.weekend_days is None else tuple(rest),
        book_from=instance.book_from and max(0, min(days, instance.book_from - shift)),
        wards=tuple(map(ward, instance.wards)),
        surgeons=tuple(map(surgeon, instance.surgeons)),
        resources=tuple(evolve(one, count=limits(one.count)) for one in instance.resources),
        blocks=tuple(evolve(block, day=block.day - shift) for block in instance.blocks if block.day in was),
        patients=tuple(patient_later(patient, shift, days) for patient in instance.patients),
    )
    return with_surgeons_of(instance, moved)


def patient_later(patient: Patient, shift: int, days: int) -> Patient:
    """For a plan of so many days that starts `shift` days later. A past latest day bars no more."""

    def ahead(day: int | None) -> int | None:
        return None if day is None or day < shift else day - shift

    pin = patient.pin
    return evolve(
        patient,
        earliest_day=ahead(patient.earliest_day),
        latest_day=ahead(patient.latest_day),
        due_day=None if patient.due_day is None else patient.due_day - shift,
        waited=None if patient.waited is None else max(0, patient.waited + shift),
        unavailable=tuple(day - shift for day in patient.unavailable if day >= shift),
        pin=evolve(pin, day=pin.day - shift) if pin and 0 <= pin.day - shift < days else None,
    )


def spliced(new: Instance, old: Instance, days: Container[int], guests: Sequence[Patient] = ()) -> Instance:
    """`new`, with the sessions, beds and limits of `old` on these days. Both are on one calendar.

    Rooms, wards and resources that only `old` has stay if those sessions, or the `guests`, need them.
    """
    every = range(new.days)

    def pick(own: PerDay, other: PerDay) -> PerDay:
        both = tuple(on_day(other if day in days else own, day) for day in every)
        return own if both == tuple(on_day(own, day) for day in every) else both

    def ward(own: Ward) -> Ward:
        if (other := _named(old.wards, own.id)) is None:
            return own
        # Those who were staying before the new files begin are still in, unless the files count anew.
        earlier = 0 in days and not own.staying and not own.counted_on
        own = evolve(own, staying=other.staying, counted_on=other.counted_on) if earlier else own
        return evolve(own, beds=pick(own.beds, other.beds), occupied=pick(own.occupied, other.occupied))

    def surgeon(own: Surgeon) -> Surgeon:
        other = _named(old.surgeons, own.id) or own
        away = tuple(dict.fromkeys((*own.away, *(one for one in other.away if one.day in days))))
        if own.max_minutes is None or other.max_minutes is None:
            return evolve(own, away=away)
        return evolve(own, away=away, max_minutes=pick(own.max_minutes, other.max_minutes))

    def resource(own: Resource) -> Resource:
        other = _named(old.resources, own.id) or own
        return evolve(own, count=pick(own.count, other.count)) if own.per == other.per == "day" else own

    kept = [block for block in old.blocks if block.day in days]
    blocks = [block for block in new.blocks if block.day not in days]
    weekend = tuple(day for day in every if (old if day in days else new).is_weekend(day))
    wards = {name for p in guests for name in (p.ward, p.icu_ward, *(stay.ward for stay in p.stays))}
    return evolve(
        new,
        blocks=tuple(sorted((*kept, *blocks), key=lambda block: block.day) if kept else blocks),
        weekend_days=None if new.weekend_days is old.weekend_days is None else weekend,
        rooms=_with_needed(new.rooms, old.rooms, {*(b.room for b in kept), *(p.room for p in guests)}),
        wards=_with_needed(map(ward, new.wards), old.wards, wards),
        surgeons=tuple(map(surgeon, new.surgeons)),
        resources=_with_needed(
            map(resource, new.resources), old.resources, {n for p in guests for n in p.needs}
        ),
    )


def _named(items: Iterable[Named], name: str) -> Named | None:
    return next((item for item in items if item.id == name), None)


def _with_needed(
    own: Iterable[Named], others: Iterable[Named], needed: Container[str | None]
) -> tuple[Named, ...]:
    kept = tuple(own)
    more: list[Named] = [one for one in others if one.id in needed and not _named(kept, one.id)]
    return kept + tuple(more)
