"""The weeks that the diary has rolled past. Each is kept whole, to open, print and correct."""

import datetime
from collections.abc import Collection, Iterator

from attrs import evolve

from orsched.model.calendar import on_calendar, patient_later
from orsched.model.changes import slots
from orsched.model.edits import with_beds_taken, with_patients
from orsched.model.errors import InputError
from orsched.model.handover import Handover, Operated, beds_of, days_after
from orsched.model.instance import Defaults, Instance
from orsched.model.schedule import Past, Schedule, only
from orsched.model.wording import some_of
from orsched.report.plan.terms import long_date
from orsched.serve.board.draft import DraftPlan, PastWeek, but
from orsched.serve.board.judged import NOT_DONE, JudgedDraft
from orsched.serve.board.parts import Parts


def put_away(parts: Parts, instance: Instance, plan: Schedule, before: int) -> Iterator[PastWeek]:
    """The plan's weeks before that day, as far as they hold a case."""
    operated = list(plan.operated(instance))
    for first in range(0, min(before, instance.days), 7):
        days = min(7, before - first, instance.days - first)
        if not (own := [patient for patient, day in operated if first <= day < first + days]):
            continue
        earlier = beds_of(instance, ((patient, day) for patient, day in operated if day < first))
        week = with_patients(with_beds_taken(instance, earlier), (evolve(p, pin=None) for p in own))
        week = on_calendar(week, instance.date(first), days)
        week = evolve(week, book_from=days, notes=(), set_aside=(), after=None, defaults=Defaults())
        lists = only(plan.counted_from(week.start_date).blocks, week.patient_index)
        extra = plan.settings.extra_weekend_beds
        settings = evolve(plan.settings, rules=(), min_utilization=0, book_from=None)
        if not isinstance(extra, str | int):  # a count for each day is of the whole plan's days
            by_ward = {
                ward: n if isinstance(n, int) else n[first : first + days] for ward, n in extra.items()
            }
            settings = evolve(settings, extra_weekend_beds=by_ward)
        yield _kept(parts, week, Schedule(status="feasible", settings=settings, blocks=lists))


def _kept(parts: Parts, week: Instance, plan: Schedule) -> PastWeek:
    key = parts.put_past_week(week, evolve(plan, start_date=week.start_date, past=Past(blocks=plan.blocks)))
    return PastWeek(key=key, start=week.start_date, days=week.days)


def week_of(draft: DraftPlan, date: datetime.date) -> PastWeek:
    weeks = reversed(draft.past_weeks)  # a new diary may have had the same dates again
    if (found := next((week for week in weeks if week.start <= date <= week.last), None)) is None:
        raise InputError(f"The diary has no past week with {date}.", "bad_value")
    return found


def not_done(parts: Parts, now: JudgedDraft, patient: str, date: datetime.date) -> DraftPlan:
    """Takes the case off its past week, frees its beds, and puts the patient back on the waiting list."""
    draft, old = now.draft, week_of(now.draft, date)
    week, plan = parts.past_week(old.key)
    if patient not in week.patient_index:
        raise InputError(f"Patient {patient} has no operation in that week.", "unknown_patient")
    shift = (now.instance.start_date - week.start_date).days
    rest = with_patients(week, (p for p in week.patients if p.id != patient))
    new = _kept(parts, rest, evolve(plan, blocks=only(plan.blocks, rest.patient_index)))
    amendments, last, former = draft.amendments, parts.plan(draft.last), now.former
    slot = slots(plan.counted_from(now.instance.start_date))[patient]
    draft = evolve(draft, past_weeks=tuple(new if one is old else one for one in draft.past_weeks))
    if (
        patient in former
        and not former[patient].reason
        and former[patient].date > now.instance.date(slot.day)
    ):
        return draft.edited(f"{now.called(patient)}: {NOT_DONE} They were operated on later.")
    if patient not in parts.instance(draft.week).patient_index and patient not in now.week.everyone:
        back = patient_later(week.patient(patient), shift, now.instance.days)
        amendments = evolve(amendments, added=(*amendments.added, back))
    told = {} if patient in now.week.everyone else {patient: slot}
    return draft.edited(
        now.put_back_words(patient),
        amendments=amendments,
        last=parts.put_plan(last and _without(last, {patient}, beds=False)),
        former=parts.put_former(but(former, patient)),
        baseline=told | (draft.baseline or {}),
        untold=but(draft.untold, patient),
        reasons=draft.reasons | {patient: (NOT_DONE, "by_hand")},
    )


def _without(last: Schedule, names: Collection[str], *, beds: bool) -> Schedule:
    """These patients no longer count as operated on. With `beds`, they still hold those of their stay."""
    before, began = last.after or Handover(), last.start_date or datetime.date.min
    dates = {name: days_after(began, slot.day) for name, slot in slots(last).items() if name in names}
    held = (*before.beds, *(s.after(dates[s.patient]) for s in last.stays or () if s.patient in dates))
    after = evolve(
        before,
        operated=tuple(one for one in before.operated if one.patient not in names),
        beds=tuple(bed for bed in held if beds or bed.patient not in names),
    )
    return evolve(last, blocks=only(last.blocks, slots(last).keys() - names), after=after)


def relist(parts: Parts, now: JudgedDraft, patient: str) -> DraftPlan:
    """For a second operation under the same number."""
    last = parts.plan(now.draft.last)
    if (
        not last
        or patient in now.week.everyone
        or patient not in parts.instance(now.draft.week).patient_index
    ):
        raise InputError(
            f"The export does not list {now.called(patient)} after an operation.", "contradiction"
        )
    label = f"{now.called(patient)} waits for another operation."
    return now.draft.edited(label, last=parts.put_plan(_without(last, {patient}, beds=True)))


def following(parts: Parts, now: JudgedDraft, draft: DraftPlan, new: Instance) -> DraftPlan:
    """A newer export may still list who was operated on. One who had left it, and is back, needs another.

    That is unless their wait shows this to be the old entry.
    """
    if (last := parts.plan(draft.last)) is None:
        return draft
    before, old = last.after or Handover(), parts.instance(now.draft.week).patient_index
    dates = {name: one.date for name, one in now.former.items() if not one.reason}
    dates = but(dates, *now.week.everyone) | {one.patient: one.date for one in before.operated}
    listed = [patient for patient in new.patients if patient.id in dates]
    again = [
        p.id for p in listed if p.id not in old and (p.waited is None or new.date(-p.waited) > dates[p.id])
    ]
    operated = tuple(Operated(patient=patient.id, date=dates[patient.id]) for patient in listed)
    last = _without(evolve(last, after=evolve(before, operated=operated)), set(again), beds=True)
    said = f" Operated on before, and listed again: {some_of(again)}." if again else ""
    return draft.edited(draft.label + said, last=parts.put_plan(last))


def forgotten(parts: Parts, now: JudgedDraft, last: datetime.date) -> DraftPlan:
    """Without the weeks that ended by that date, nor those who had left the list by then."""
    weeks = tuple(week for week in now.draft.past_weeks if week.last > last)
    needed = {change.patient for change in now.changes or ()} | now.week.set_aside.keys()
    kept_from = min((last + datetime.timedelta(1), *(week.start for week in weeks), now.instance.start_date))
    former = {name: one for name, one in now.former.items() if one.date >= kept_from or name in needed}
    label = f"Deleted the weeks up to {long_date(last)}."
    return evolve(now.draft, label=label, past_weeks=weeks, former=parts.put_former(former))
