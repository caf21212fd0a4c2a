"""Lists how one schedule differs from an earlier one, and why."""

from collections import defaultdict
from collections.abc import Iterator

from attrs import evolve

from orsched.analysis.wording import some_of
from orsched.model import rules
from orsched.model.beds import ward_days
from orsched.model.clock import to_clock, to_minutes
from orsched.model.instance import Instance
from orsched.model.rules import Booking, Demands, Week
from orsched.model.schedule import Change, Schedule, Slot, lay_out

_OWN_RULES = {
    rules.within_days: "Their old day is outside their allowed days.",
    rules.in_own_room: "They now need another room.",
    rules.specialty_taken: "Their old block does not take their specialty.",
    rules.surgeon_present: "Their surgeon is away during their old block.",
}
_LIST_RULES = {
    rules.no_overtime: "Their old list no longer fits its block.",
    rules.policy_kept: "The policy does not allow their old list.",
}
_SURGEON_RULES = {
    rules.surgeon_minutes: "Their surgeon would have too many minutes that day.",
    rules.surgeon_in_one_place: "Their surgeon would be in two rooms at once.",
}


def slots(schedule: Schedule) -> dict[str, Slot]:
    """Each scheduled patient's room, day and own starting time."""
    return {
        s.patient: Slot(room=block.room, day=block.day, start=to_clock(to_minutes(block.start) + s.offset))
        for block in schedule.blocks
        for s in block.surgeries
    }


def changes(instance: Instance, demands: Demands, old: Schedule, new: Schedule) -> tuple[Change, ...]:
    before, after = slots(old), slots(new)
    old_block, new_block = ({s.patient: b.key for b in x.blocks for s in b.surgeries} for x in (old, new))
    causes = dict(reversed(list(_causes(instance, demands, old))))  # a patient's first cause counts
    left_out = {entry.patient: entry.reason for entry in new.unscheduled}
    waited = {entry.patient for entry in old.unscheduled}
    urgent = [p.id for p in instance.patients if p.mandatory and p.id not in before]
    pushed = "Makes way in mending the plan."
    if urgent and not causes.keys() & instance.patient_index.keys():
        pushed = f"Makes way for mandatory {some_of(urgent, 4)}."
    if demands.min_utilization:
        pushed = f"{pushed[:-1]}, or for the minimum utilization."
    found = []
    for name in {**before, **after}:
        was, now = before.get(name), after.get(name)
        if was is None:
            source = "From the waiting list" if name in waited else "New on the list"
            reason = "Mandatory." if instance.patient(name).mandatory else f"{source}: there was room."
            found.append(Change(patient=name, kind="added", after=now, reason=reason))
        elif now is None:
            reason = f"{causes.get(name, pushed)} {left_out.get(name, '')}".strip()
            found.append(Change(patient=name, kind="removed", before=was, reason=reason))
        elif was.day != now.day:
            found.append(
                Change(patient=name, kind="moved", before=was, after=now, reason=causes.get(name, pushed))
            )
        elif was != now:
            same_list = old_block[name] == new_block[name]
            reason = "Their list changed." if same_list else causes.get(name, "The day was rearranged.")
            found.append(Change(patient=name, kind="retimed", before=was, after=now, reason=reason))
    kinds = "removed", "moved", "added", "retimed"
    return tuple(sorted(found, key=lambda change: kinds.index(change.kind)))


def _causes(instance: Instance, demands: Demands, old: Schedule) -> Iterator[tuple[str, str]]:
    """What the new input has against each old booking, the most personal cause first."""
    bookings = []
    for entry in old.blocks:
        names = [s.patient for s in entry.surgeries]
        yield from ((name, "No longer on the list.") for name in names if name not in instance.patient_index)
        if entry.key not in instance.block_index:
            gone = "block is gone" if 0 <= entry.day < instance.days else "day is outside the plan"
            yield from ((name, f"Their old {gone}.") for name in names)
            continue
        block = instance.blocks[instance.block_index[entry.key]]
        patients = tuple(instance.patient(name) for name in names if name in instance.patient_index)
        offsets = tuple(surgery.offset for surgery in lay_out(instance, block, patients).surgeries)
        bookings.append(Booking(block, patients, offsets))

    # Rules look at every surgeon of the instance, so each question gets an instance with just the one.
    rosters = {surgeon.id: evolve(instance, surgeons=(surgeon,)) for surgeon in instance.surgeons}
    plain = evolve(instance, surgeons=())
    by_surgeon: defaultdict[tuple[str, int], list[Booking]] = defaultdict(list)
    for booking in bookings:
        for patient in booking.patients:
            alone = Booking(booking.block, (patient,), (0,))
            week = Week(rosters.get(patient.surgeon or "", plain), demands, (alone,))
            yield from ((patient.id, cause) for rule, cause in _OWN_RULES.items() if any(rule(week)))
            by_surgeon[patient.surgeon or "", booking.block.day].append(alone)
        for rule, cause in _LIST_RULES.items():
            if any(rule(Week(instance, demands, (booking,)))):
                yield from ((patient.id, cause) for patient in booking.patients)
    for (surgeon, _), cases in by_surgeon.items():
        for rule, cause in _SURGEON_RULES.items():
            if any(rule(Week(rosters.get(surgeon, plain), demands, tuple(cases)))):
                yield from ((case.patients[0].id, cause) for case in cases)
    operated = [(patient, booking.block.day) for booking in bookings for patient in booking.patients]
    beds = ward_days(instance, demands.extra_weekend_beds, operated)
    short = {(w.ward, w.day) for w in beds if w.new > w.places}
    for patient, day in operated:
        for night in (night for night in instance.nights(patient, day) if (patient.ward_id, night) in short):
            yield patient.id, f"Ward {patient.ward_id} would be short of beds on {instance.day_name(night)}."
