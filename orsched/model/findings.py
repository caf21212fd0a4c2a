"""What follows from a plan's lists and its instance: indicators, who is late, and what is handed on."""

from collections.abc import Iterable, Mapping

from attrs import evolve

from orsched.model.beds import parse_extra_beds
from orsched.model.edits import with_beds_taken
from orsched.model.handover import beds_past_end, booked_stays, days_after, from_night, own_staying
from orsched.model.instance import Instance
from orsched.model.metrics import bed_nights, measure, with_chances
from orsched.model.notice import Notice
from orsched.model.patient import Patient
from orsched.model.schedule import Late, LateKind, Past, Schedule
from orsched.model.wording import some_of

_LATE: dict[LateKind, str] = {
    "will_breach": "Not booked, and will pass their due date by the end of this plan",
    "overdue": "Not booked, and already past their due date",
    "booked_late": "Booked after their due date",
}


def with_findings(instance: Instance, schedule: Schedule) -> Schedule:
    schedule = evolve(schedule, start_date=instance.start_date, days=instance.days, after=instance.after)
    if not schedule.found:
        return schedule
    operated = list(schedule.operated(instance))
    late = late_patients(instance, operated)
    names = {kind: [one.patient for one in late if one.kind == kind] for kind in _LATE}
    warnings = (Notice(f"{_LATE[kind]}: {some_of(ids)}.", "past_due") for kind, ids in names.items() if ids)
    extra = parse_extra_beds(schedule.settings.extra_weekend_beds, instance)
    of_past = (schedule.past or Past()).beds(instance.start_date)
    whole = with_past_beds(instance, schedule.past)
    return evolve(
        schedule,
        blocks=with_chances(instance, schedule.blocks),
        metrics=measure(whole, schedule.blocks, extra),
        beds=bed_nights(whole, extra, operated),
        staying=own_staying(instance),
        late=late,
        stays=booked_stays(dict.fromkeys(patient for patient, _ in operated)),
        carried_over=(*beds_past_end(instance, operated), *from_night(of_past, instance.date(instance.days))),
        warnings=(*schedule.warnings, *warnings),
    )


def with_past_beds(instance: Instance, past: Past | None) -> Instance:
    """The instance with the beds occupied of those who were operated on in the plan, and left the list."""
    return with_beds_taken(instance, (past or Past()).beds(instance.start_date))


def late_patients(
    instance: Instance, operated: Iterable[tuple[Patient, int]], known: Mapping[str, Late] | None = None
) -> tuple[Late, ...]:
    """First those whose breach can still be prevented, then the others who wait, then the booked.

    `known` are those of another plan of this instance, to use again.
    """
    days, found = {patient.id: day for patient, day in operated}, []
    for patient in instance.patients:
        # Whoever waits can be operated on the day after the plan at the earliest.
        day = days.get(patient.id, instance.days)
        if (due := patient.due_day) is None or due >= day:
            continue
        if known and (same := known.get(patient.id)) and same.days == day - due:
            found.append(same)
            continue
        kind: LateKind = "booked_late" if patient.id in days else "overdue" if due < 0 else "will_breach"
        found.append(
            Late(patient=patient.id, kind=kind, due=days_after(instance.start_date, due), days=day - due)
        )
    rank = {kind: k for k, kind in enumerate(_LATE)}
    return tuple(sorted(found, key=lambda one: (rank[one.kind], -one.days)))
