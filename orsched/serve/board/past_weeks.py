"""The weeks that the diary has rolled past. Each is kept whole, to open, print and correct."""

import datetime
from collections.abc import Iterator

from attrs import evolve

from orsched.model.calendar import on_calendar, patient_later
from orsched.model.changes import slots
from orsched.model.edits import with_beds_taken, with_patients
from orsched.model.errors import InputError
from orsched.model.handover import Handover, beds_of
from orsched.model.instance import Defaults, Instance
from orsched.model.schedule import Past, Schedule, booked_ids, only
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
    return PastWeek(key=key, start=week.start_date, days=week.days, cases=len(booked_ids(plan.blocks)))


def week_of(draft: DraftPlan, date: datetime.date) -> PastWeek:
    if (found := next((week for week in draft.past_weeks if week.start <= date <= week.last), None)) is None:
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
        last=parts.put_plan(last and _without(last, patient)),
        former=parts.put_former(but(former, patient)),
        baseline=told | (draft.baseline or {}),
        untold=but(draft.untold, patient),
        reasons=draft.reasons | {patient: (NOT_DONE, "by_hand")},
    )


def _without(last: Schedule, patient: str) -> Schedule:
    before = last.after or Handover()
    after = evolve(
        before,
        operated=tuple(one for one in before.operated if one.patient != patient),
        beds=tuple(bed for bed in before.beds if bed.patient != patient),
    )
    return evolve(last, blocks=only(last.blocks, set(booked_ids(last.blocks)) - {patient}), after=after)


def forgotten(parts: Parts, now: JudgedDraft, last: datetime.date) -> DraftPlan:
    """Without the weeks that ended by that date, nor those who had left the list by then."""
    weeks = tuple(week for week in now.draft.past_weeks if week.last > last)
    needed = {change.patient for change in now.changes or ()} | now.week.set_aside.keys()
    kept_from = min((last + datetime.timedelta(1), *(week.start for week in weeks), now.instance.start_date))
    former = {name: one for name, one in now.former.items() if one.date >= kept_from or name in needed}
    label = f"Deleted the weeks up to {long_date(last)}."
    return evolve(now.draft, label=label, past_weeks=weeks, former=parts.put_former(former))
