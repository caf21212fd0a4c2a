"""Starts a week where the plan before it ended."""

import datetime
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from attrs import evolve

from orsched.model.edits import with_beds_taken, with_patients
from orsched.model.errors import InputError
from orsched.model.handover import (
    HANDOVER_NOTES,
    Handover,
    HeldBed,
    Operated,
    booked_stays,
    days_after,
    from_night,
)
from orsched.model.instance import Instance
from orsched.model.notice import Notice, kind_of, kinds_of
from orsched.model.reading import SetAside
from orsched.model.schedule import Past, Schedule
from orsched.model.validation import validate
from orsched.model.wording import some_of

# What the reader calls the patients of a list without ids. Next week the same row is someone else.
_ROW_NUMBER = re.compile(r"row \d+")
_LONG_WEEKEND = 4


def carry_over(instance: Instance, *earlier: Schedule) -> Instance:
    """The instance as it stands after the earlier plans: their beds taken, their patients set aside.

    Solve, check, explain and simulate the result. Its `after` records what it took over, and is saved with
    it. So the last plan is enough, as each hands that on, and a plan that is given again counts once.
    A patient who is pinned in this week stays on the list. What the earlier plans can't tell becomes a
    warning of every plan. One that has no schedule, or does not start earlier, is an `InputError`.
    """
    validate(instance)
    return _take_over(instance, [_taken_from(last, instance) for last in earlier]) if earlier else instance


def as_planned(instance: Instance, schedule: Schedule | None) -> Instance:
    """The instance after whatever the schedule followed: the very same object, if that changes nothing."""
    # A file of an earlier release has the beds in `occupied`, and only a note to say so.
    unrecorded = instance.after is None and "carried_over" in kinds_of(instance.notes)
    if schedule is None or schedule.after is None or unrecorded:
        return instance
    week = _take_over(instance, [schedule.after])
    return instance if (week, week.after) == (instance, instance.after) else week


def _taken_from(last: Schedule, instance: Instance) -> Handover:
    """What the plan, and those that it followed in turn, hand to the instance."""
    began, start = _beginning(last, instance), instance.start_date
    past = last.past or Past()
    booked = {s.patient: days_after(began, b.day) for b in (*past.left, *last.blocks) for s in b.surgeries}
    done = {name: date for name, date in booked.items() if date < start}
    named = {name for name in booked if not last.anonymous and not _ROW_NUMBER.fullmatch(name)}
    listed = [p for p in instance.patients if p.id in named and p.id in done]
    stays = booked_stays(listed) if last.stays is None else (*last.stays, *past.stays)
    before = last.after or Handover()
    # Where the beds were counted, whoever had their surgery before then is among those, or has gone home.
    counted = defaultdict(
        lambda: datetime.date.min, {w.id: w.counted_on for w in instance.wards if w.counted_on}
    )
    beds = [bed for bed in before.beds if counted[bed.ward] < began]
    beds += (bed for bed in last.staying if counted[bed.ward] == datetime.date.min)
    beds += (
        s.after(done[s.patient]) for s in stays if s.patient in done and done[s.patient] >= counted[s.ward]
    )

    doubts = list(_calendar_doubts(last, began, start, len(booked) - len(done)))
    if last.stays is None and done:
        doubts.append(_stays_doubt([name for name in done if name not in {p.id for p in listed}], len(done)))
    if done.keys() - named:
        why = "is anonymous" if last.anonymous else "has row numbers for ids"
        doubts.append(
            f"The earlier plan {why}, so its patients can't be found on this list: "
            "take off whoever has had their surgery."
        )
    doubts += (f"In the earlier plan's workbook: {line}" for line in last.warnings_of("hand_edit"))
    operated = [*before.operated, *(Operated(patient=p.id, date=done[p.id]) for p in listed)]
    return Handover(
        operated=tuple(operated),
        beds=tuple(beds),
        doubts=tuple(doubts),
        last_surgery=max(done.values(), default=before.last_surgery),
    )


def _beginning(last: Schedule, instance: Instance) -> datetime.date:
    if not last.found:
        raise InputError(f"the earlier plan holds no schedule: its status is {last.status}", "no_schedule")
    if last.start_date is None:
        raise InputError("the earlier plan has no start_date, so its days have no dates", "missing")
    if last.start_date >= instance.start_date:
        raise InputError(
            f"the earlier plan starts on {last.start_date}, which is not before this one "
            f"({instance.start_date}). Set this week's first day with --start-date; "
            "to change a plan of the same week, use --from",
            "contradiction",
        )
    return last.start_date


def _calendar_doubts(last: Schedule, began: datetime.date, start: datetime.date, ahead: int) -> Iterator[str]:
    if ahead:
        yield (
            f"The earlier plan books {ahead:,} of its cases on or after {start}. They count as waiting, "
            "and keep their days only if that plan is given to --from as well."
        )
    # A plan that does not say how long it is has whole weeks.
    days = last.days or (max((block.day for block in last.blocks), default=0) // 7 + 1) * 7
    if (between := (start - began).days - days) > _LONG_WEEKEND:
        yield (
            f"{between:,} days lie between the earlier plan and this one: "
            "nothing is known of surgery on those days. Is it the latest plan?"
        )


def _stays_doubt(unknown: Sequence[str], cases: int) -> str:
    text = "The earlier plan does not record its stays, nor any from the weeks before it."
    if known := cases - len(unknown):
        text += f" For the {known:,} of its patients who are still on this list, the list's nights are used."
    if unknown:
        text += (
            f" No bed is counted for the {len(unknown):,} who are not: {some_of(unknown)}. "
            "Add those who are still in hospital to the wards' occupied beds."
        )
    return text


def _take_over(instance: Instance, new: Sequence[Handover]) -> Instance:
    """The instance with those beds occupied and those patients set aside. Each counts once."""
    before = instance.after or Handover()
    handovers = before, *new
    held = (bed for one in handovers for bed in one.beds)
    beds = tuple(dict.fromkeys(from_night(held, instance.start_date)))
    dates = {o.patient: o.date for one in handovers for o in one.operated}
    again = [p for p in instance.patients if p.id in dates]
    # A confirmed booking in this week says that last week's did not take place.
    gone = {p.id: dates[p.id] for p in again if p.pin is None}
    doubts = tuple(dict.fromkeys(doubt for one in handovers for doubt in one.doubts))
    names = dict.fromkeys((*(o.patient for o in before.operated), *(p.id for p in again)))
    operated = tuple(Operated(patient=name, date=dates[name]) for name in names)
    latest = max((one.last_surgery for one in handovers if one.last_surgery), default=None)

    wards = {ward.id for ward in instance.wards}
    left_out = gone.keys() | {row.id for row in instance.set_aside if row.kind == "operated"}
    summary = Notice(_summary([bed for bed in beds if bed.ward in wards], len(left_out)), "carried_over")
    lines = list(doubts)
    if lost := sorted({bed.ward for bed in beds} - wards):
        lines.append(f"Beds carried over are ignored in wards that this week lacks: {some_of(lost)}.")
    if pinned := [p.id for p in again if p.pin]:
        lines.append(
            f"Booked in an earlier plan, but pinned in this one, so planned again: {some_of(pinned)}."
        )
    aside = (
        SetAside(
            "patients", name, f"Booked on {date:%a} {date.day} {date:%b} in an earlier plan.", "operated"
        )
        for name, date in gone.items()
    )
    outdated = HANDOVER_NOTES if instance.after else ()
    notes = (note for note in instance.notes if kind_of(note) not in outdated)
    rest = with_patients(instance, (p for p in instance.patients if p.id not in gone))
    return evolve(
        with_beds_taken(rest, beds, before.beds),
        notes=(*notes, summary, *(Notice(line, "carry_over_doubt") for line in lines)),
        set_aside=(*instance.set_aside, *aside),
        after=Handover(operated=operated, beds=beds, doubts=doubts, last_surgery=latest),
    )


def _summary(beds: Sequence[HeldBed], gone: int) -> str:
    text = "This plan follows an earlier one" + f", and leaves out the {gone:,} booked before" * bool(gone)
    if not beds:
        return f"{text}. No bed is carried over."
    nights = defaultdict[str, float](float)
    for bed in beds:
        nights[bed.ward] += bed.expected_nights
    wards = some_of([f"{round(count, 1):,.12g} in {ward}" for ward, count in sorted(nights.items())])
    if any(bed.chances for bed in beds):
        return f"{text}. Nights expected of its patients, on top of the beds given as taken: {wards}."
    return f"{text}. Nights carried over, on top of the beds given as occupied: {wards}."
