"""Says what a new plan did with the bookings before its first open day."""

from collections.abc import Iterator

from attrs import evolve

from orsched.model.changes import differences, slots
from orsched.model.notice import Notice
from orsched.model.past import objections_to
from orsched.model.remainder import Remainder
from orsched.model.schedule import Change, Past, Schedule, booked_ids
from orsched.model.wording import counted, some_of, with_dates

_MOST_OBJECTIONS = 8


def pinned_into_past(remainder: Remainder, old: Schedule) -> tuple[Change, ...]:
    """The bookings of the past that the old plan lacked."""
    past, earlier = remainder.past or Past(), old.past or Past()
    now = slots(evolve(old, blocks=past.blocks))
    before = slots(evolve(old, blocks=(*earlier.left, *old.blocks[::-1])))
    found = differences({name: slot for name, slot in before.items() if name in now}, now)
    pinned = (change for change in found if remainder.whole.patient(change.patient).pin)
    return tuple(evolve(change, reason="Pinned.", reason_kind="pinned") for change in pinned)


def past_notes(remainder: Remainder, old: Schedule) -> Iterator[Notice]:
    instance, past = remainder.whole, remainder.past or Past()
    first = instance.day_name(min(instance.book_from, instance.days))
    kept, left = booked_ids(past.blocks), booked_ids(past.left)
    if kept:
        yield Notice(f"Kept as in the past, before {first}: {counted(len(kept), 'booking')}.", "past_kept")
    if left:
        yield Notice(
            f"Booked before {first} and no longer on the list, so taken as operated on: {some_of(left)}. "
            f"{_beds_of_leavers(remainder, old)}",
            "past_left_list",
        )
    closed = (entry for entry in old.blocks if 0 <= entry.day < instance.book_from)
    again = set(booked_ids(closed)).intersection(instance.patient_index).difference(kept)
    if again:
        yield Notice(
            f"Booked before {first}, but their session is gone or they are pinned to a later day, so planned "
            f"again: {some_of(sorted(again))}. Take off the list whoever has had their surgery.",
            "booked_in_past",
        )
    if broken := objections_to(instance, past.blocks, remainder.asked):
        lines = [with_dates(violation.message, instance.day_name) for violation in broken[:_MOST_OBJECTIONS]]
        lines += [f"and {len(broken) - len(lines):,} more"] * (len(broken) > len(lines))
        yield Notice(
            f"The lists before {first} stay as they were, though the input now goes against them: "
            f"{'; '.join(lines)}. If an operation did not take place, delete it from the old plan.",
            "past_breaks_rule",
        )


def _beds_of_leavers(remainder: Remainder, old: Schedule) -> str:
    instance, past = remainder.whole, remainder.past or Past()
    if old.stays is None:
        return "The old plan does not record their stays: add those still in hospital to the occupied beds."
    beds, wards = past.beds(instance.start_date), {ward.id for ward in instance.wards}
    if not beds:
        return "They hold no bed."
    text = "Their beds are counted, on top of those given as occupied"
    lost = sorted({bed.ward for bed in beds} - wards)
    return f"{text}, except in wards that this week lacks: {some_of(lost)}." if lost else f"{text}."
