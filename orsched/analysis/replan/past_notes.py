"""Says what a new plan did with the bookings before its first open day."""

from collections.abc import Iterator

from attrs import evolve

from orsched.model.changes import differences, slots
from orsched.model.instance import Instance
from orsched.model.notice import Notice
from orsched.model.past import objections_to
from orsched.model.remainder import Remainder
from orsched.model.schedule import Change, Past, Schedule, booked_ids
from orsched.model.wording import as_given, counted, some_of, with_dates

_MOST_OBJECTIONS = 8


def pinned_into_past(remainder: Remainder, old: Schedule) -> tuple[Change, ...]:
    """The bookings of the past that the old plan lacked."""
    past, earlier = remainder.past or Past(), old.past or Past()
    now = slots(evolve(old, blocks=past.blocks))
    before = slots(evolve(old, blocks=(*earlier.left, *old.blocks[::-1])))
    found = differences({name: slot for name, slot in before.items() if name in now}, now)
    pinned = (change for change in found if remainder.whole.patient(change.patient).pin)
    return tuple(evolve(change, reason="Pinned.", reason_kind="pinned") for change in pinned)


def rebooked_notes(remainder: Remainder, old: Schedule) -> Iterator[Notice]:
    """Of the old bookings on closed days that are taken not to have happened."""
    instance, kept = remainder.whole, booked_ids((remainder.past or Past()).blocks)
    closed = (entry for entry in old.blocks if 0 <= entry.day < instance.book_from)
    if again := sorted(set(booked_ids(closed)).intersection(instance.patient_index).difference(kept)):
        yield Notice(
            f"Booked before {_first_day(instance)}, but their session is gone or they are pinned to a later "
            f"day, so planned again: {some_of(again)}. Take off the list whoever has had their surgery.",
            "booked_in_past",
        )


def past_notes(remainder: Remainder) -> Iterator[Notice]:
    instance, past = remainder.whole, remainder.past
    if past is None:
        return
    first, kept = _first_day(instance), counted(len(booked_ids(past.blocks)), "booking")
    text = f"The days before {first} are past, and their lists stay as they were: {kept}."
    if floor := remainder.asked.min_utilization:
        rest = remainder.demands.min_utilization
        text += f" Of the minimum utilization of {as_given(floor)}, they leave {rest:.1%} to the later days."
    yield Notice(text, "past_kept")
    if left := booked_ids(past.left):
        yield Notice(
            f"Booked before {first} and no longer on the list, so taken as operated on: {some_of(left)}. "
            f"{_beds_of_leavers(instance, past)}",
            "past_left_list",
        )
    if broken := objections_to(instance, past.blocks, remainder.asked):
        lines = [with_dates(violation.message, instance.day_name) for violation in broken[:_MOST_OBJECTIONS]]
        lines += [f"and {len(broken) - len(lines):,} more"] * (len(broken) > len(lines))
        yield Notice(
            f"The lists before {first} stay as they were, though the input now goes against them: "
            f"{'; '.join(lines)}. If an operation did not take place, delete it from the old plan.",
            "past_breaks_rule",
        )


def _first_day(instance: Instance) -> str:
    return instance.day_name(min(instance.book_from, instance.days))


def _beds_of_leavers(instance: Instance, past: Past) -> str:
    if past.stays_missing:
        counted_for = sorted({stay.patient for stay in past.stays})
        but = f", except for {some_of(counted_for)}" * bool(counted_for)
        return f"The old plan does not record their stays{but}: add those in hospital to the occupied beds."
    beds, wards = past.beds(instance.start_date), {ward.id for ward in instance.wards}
    if not beds:
        return "They hold no bed."
    text = "Their beds are counted, on top of those given as occupied"
    lost = sorted({bed.ward for bed in beds} - wards)
    return f"{text}, except in wards that this week lacks: {some_of(lost)}." if lost else f"{text}."
