"""Lists how one schedule differs from an earlier one, and why."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Literal

from attrs import evolve

from orsched.model.beds import ward_days
from orsched.model.clock import to_clock, to_minutes
from orsched.model.instance import Instance, Patient
from orsched.model.notice import Notice
from orsched.model.rules import Booking, Demands, Week, basic
from orsched.model.schedule import Change, Schedule, Slot, lay_out
from orsched.model.wording import some_of

_OFF_THE_LIST = Notice("No longer on the list.", "off_the_list")
_BLOCK_GONE = Notice("Their old block is gone.", "block_gone")
_DAY_GONE = Notice("Their old day is outside the plan.", "day_outside_plan")
_OWN_RULES = {
    basic.within_days: Notice("Their old day is outside their allowed days.", "day_not_allowed"),
    basic.in_own_room: Notice("They now need another room.", "needs_other_room"),
    basic.specialty_taken: Notice("Their old block does not take their specialty.", "specialty_not_taken"),
    basic.surgeon_present: Notice("Their surgeon is away during their old block.", "surgeon_away"),
}
_LIST_RULES = {
    basic.no_overtime: Notice("Their old list no longer fits its block.", "list_too_long"),
    basic.policy_kept: Notice("The policy does not allow their old list.", "policy_forbids"),
}
_SURGEON_RULES = {
    basic.surgeon_minutes: Notice("Their surgeon would have too many minutes that day.", "surgeon_minutes"),
    basic.surgeon_in_one_place: Notice(
        "Their surgeon would be in two rooms at once.", "surgeon_in_two_rooms"
    ),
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
    pushed = _pushed([] if causes.keys() & instance.patient_index.keys() else urgent, demands)
    found = []
    for name in {**before, **after}:
        was, now = before.get(name), after.get(name)
        if was == now:
            continue
        kind: Literal["added", "removed", "moved", "retimed"]
        if was is None:
            kind, why = "added", _added(instance.patient(name), waited=name in waited)
        elif now is None:
            cause = causes.get(name, pushed)
            kind, why = "removed", Notice(f"{cause} {left_out.get(name, '')}".strip(), cause.kind)
        elif was.day != now.day:
            kind, why = "moved", causes.get(name, pushed)
        elif old_block[name] == new_block[name]:
            kind, why = "retimed", Notice("Their list changed.", "list_changed")
        else:
            kind, why = "retimed", causes.get(name, Notice("The day was rearranged.", "day_rearranged"))
        found.append(
            Change(patient=name, kind=kind, before=was, after=now, reason=str(why), reason_kind=why.kind)
        )
    kinds = "removed", "moved", "added", "retimed"
    return tuple(sorted(found, key=lambda change: kinds.index(change.kind)))


def _pushed(urgent: list[str], demands: Demands) -> Notice:
    """The reason of a patient against whose own booking the new input has nothing."""
    also = ", or for the minimum utilization" if demands.min_utilization else ""
    if urgent:
        return Notice(f"Makes way for mandatory {some_of(urgent, 4)}{also}.", "makes_way_for_mandatory")
    return Notice(f"Makes way in mending the plan{also}.", "makes_way")


def _added(patient: Patient, *, waited: bool) -> Notice:
    if patient.mandatory:
        return Notice("Mandatory.", "mandatory")
    if waited:
        return Notice("From the waiting list: there was room.", "from_waiting_list")
    return Notice("New on the list: there was room.", "new_on_list")


def _causes(instance: Instance, demands: Demands, old: Schedule) -> Iterator[tuple[str, Notice]]:
    """What the new input has against each old booking, the most personal cause first."""
    bookings = []
    for entry in old.blocks:
        names = [s.patient for s in entry.surgeries]
        yield from ((name, _OFF_THE_LIST) for name in names if name not in instance.patient_index)
        if entry.key not in instance.block_index:
            gone = _BLOCK_GONE if 0 <= entry.day < instance.days else _DAY_GONE
            yield from ((name, gone) for name in names)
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
            text = f"Ward {patient.ward_id} would be short of beds on {instance.day_name(night)}."
            yield patient.id, Notice(text, "no_bed")
