"""How one plan's bookings differ from another's."""

from collections.abc import Mapping

from orsched.model.errors import InputError
from orsched.model.schedule import Change, Schedule, Slot


def compare(old: Schedule, new: Schedule) -> tuple[Change, ...]:
    """A `Change` for each patient whose booking differs: the removed, moved, added and retimed, in turn.

    Bookings are matched by date, and every day counts from the start of `new`. No `reason` is given, as two
    plans don't tell it; `replan` gives one. An anonymous copy, or a result that has no schedule, is an
    `InputError`.
    """
    for which, plan in ("old", old), ("new", new):
        if not plan.found:
            cause = f"the {which} plan holds no schedule: its status is {plan.status}"
            raise InputError(cause, "no_schedule")
        if plan.anonymous:
            cause = f"the {which} plan is an anonymous copy, so its cases can't be matched to patients"
            raise InputError(cause, "schedule_misfit")
    return differences(slots(old.counted_from(new.start_date) if new.start_date else old), slots(new))


def slots(schedule: Schedule) -> dict[str, Slot]:
    """Each scheduled patient's room, day and own starting time."""
    return {name: slot for block in schedule.blocks for name, slot in block.slots.items()}


def differences(before: Mapping[str, Slot], after: Mapping[str, Slot]) -> tuple[Change, ...]:
    both = [name for name, old in before.items() if (new := after.get(name, old)) is not old and new != old]
    moved = [name for name in both if before[name].day != after[name].day]
    retimed = [name for name in both if before[name].day == after[name].day]
    return (
        *(Change(patient=n, kind="removed", before=before[n]) for n in before if n not in after),
        *(Change(patient=n, kind="moved", before=before[n], after=after[n]) for n in moved),
        *(Change(patient=n, kind="added", after=after[n]) for n in after if n not in before),
        *(Change(patient=n, kind="retimed", before=before[n], after=after[n]) for n in retimed),
    )
