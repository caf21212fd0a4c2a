"""Moves the diary on to newer files or to later days. No booking, edit or patient is lost on the way."""

import datetime
from collections.abc import Iterator

from attrs import evolve

from orsched.model.calendar import on_calendar, spliced
from orsched.model.errors import InputError
from orsched.model.findings import with_findings
from orsched.model.instance import Instance
from orsched.model.notice import Notice
from orsched.model.patient import Patient
from orsched.model.schedule import Schedule
from orsched.model.validation import MAX_DAYS
from orsched.model.wording import some_of
from orsched.serve.board.draft import DraftPlan, but
from orsched.serve.board.finding import searchable
from orsched.serve.board.judged import JudgedDraft
from orsched.serve.board.parts import Former, Parts
from orsched.serve.board.past_weeks import following, put_away
from orsched.serve.board.week import AmendedWeek

LEFT = "No longer in the export, which does not say why"


def calendar_for(now: JudgedDraft, read: Instance) -> tuple[int, int]:
    """With these files: how many days later the diary starts, and its length."""
    first = (read.start_date - now.instance.start_date).days
    booked = [key[1] for key in now.homes.values()] + [p.pin.day for p in now.instance.patients if p.pin]
    live = now.week.days_over
    if first < 0:  # Past weeks are closed.
        shift = 0 if now.draft.last else first
    else:
        shift = live if any(live <= day < first for day in booked) else first
    end = max(first + read.days, min(now.instance.days, (max(booked, default=-1) // 7 + 1) * 7))
    if end <= shift:
        cause = f"These files end on {read.date(read.days - 1)}, before the diary's first day"
        raise InputError(f"{cause}. Open that week on the board, or start a new diary.", "outside_horizon")
    if end - shift > MAX_DAYS:
        cause = (
            f"With the diary's bookings, these files span {end - shift:,} days, and {MAX_DAYS} is the most"
        )
        raise InputError(f"{cause}. Check their first day, or start a new diary.", "outside_horizon")
    return shift, end - shift


def with_files(parts: Parts, now: JudgedDraft, read: Instance, label: str) -> DraftPlan:
    """The files tell of their own days, and the diary of all others and of those that are past."""
    shift, days = calendar_for(now, read)
    first = (read.start_date - now.instance.start_date).days
    closed = max(now.week.today, first + read.book_from if read.book_from else 0)
    known = range(max(0, shift), min(now.instance.days, shift + days))
    own = {day - shift for day in known if day < now.week.today or not 0 <= day - first < read.days}
    draft = _rolled(parts, now, shift, days)
    start = now.instance.date(shift)
    new, old = (on_calendar(one, start, days) for one in (read, parts.instance(now.draft.week)))
    guests = tuple(_guests(now, draft, new, closed - shift))
    notes = list(_doubts(new, guests))
    week = evolve(spliced(new, old, own, guests), notes=(*new.notes, *notes))
    draft = following(parts, now, _on_list(draft, week, old, guests).edited(label), new)
    return _settled(parts, now, draft, week)


def rolled_forward(parts: Parts, now: JudgedDraft, longer: Instance | None) -> DraftPlan:
    """`longer` is the same files, read up to the new last day, if they can be."""
    shift, stored = now.week.days_over, parts.instance(now.draft.week)
    days = now.instance.days if longer else max(7, now.instance.days - shift)
    start = now.instance.date(shift)
    week = on_calendar(stored, start, days)
    if longer:  # Only its later days are new.
        new = on_calendar(longer, start, days)
        away = {patient.id: patient.unavailable for patient in new.patients}
        patients = tuple(evolve(p, unavailable=away.get(p.id, p.unavailable)) for p in week.patients)
        whole = spliced(new, week, range(now.instance.days - shift), patients)
        week = evolve(
            whole, patients=patients, turnover=week.turnover, notes=week.notes, set_aside=week.set_aside
        )
    label = f"Rolled forward to {week.day_name(0)}."
    return _settled(parts, now, _rolled(parts, now, shift, days).edited(label), week)


def _rolled(parts: Parts, now: JudgedDraft, shift: int, days: int) -> DraftPlan:
    """The days before `shift` go among the past weeks, and their patients count as operated on."""
    draft, instance = now.draft.but_told(now.slots), now.instance
    done = {name: slot for name, slot in now.slots.items() if slot.day < shift}
    if shift > 0 and (done or draft.last):
        lists = tuple(entry for entry in now.schedule.blocks if entry.day < shift)
        plan = with_findings(instance, Schedule(status="feasible", settings=now.week.settings, blocks=lists))
        # The diary keeps the wards' own `staying`, so that is not handed on.
        last = evolve(plan, days=min(shift, instance.days), staying=(), late=(), warnings=(), beds=())
        told = [name for name, slot in done.items() if (draft.baseline or {}).get(name) == slot]
        old = draft.amendments
        amendments = evolve(
            old, added=tuple(p for p in old.added if p.id not in done), musts=but(old.musts, *done)
        )
        draft = evolve(
            draft,
            last=parts.put_plan(last),
            past_weeks=(*draft.past_weeks, *put_away(parts, instance, plan, shift)),
            amendments=amendments,
            baseline=draft.baseline and but(draft.baseline, *told),
            untold=draft.untold | but(done, *told),
        )
    return draft.later(shift, days)


def _guests(now: JudgedDraft, draft: DraftPlan, new: Instance, closed: int) -> Iterator[Patient]:
    """Who stays in the diary though the files lack them: on a past list, or added and not yet exported."""
    past = {name for key, names in draft.lists if key[1] < closed for name in names if name in now.homes}
    told_of = {row.id for row in new.set_aside if row.table == "patients"}
    added = {patient.id: patient for patient in draft.amendments.added}
    for patient in on_calendar(now.instance, new.start_date, new.days).patients if past else ():
        if patient.id in past:
            added.setdefault(patient.id, evolve(patient, pin=None))
    for name, patient in added.items():
        if name not in new.patient_index and (name in past or name not in told_of):
            yield patient


def _doubts(new: Instance, guests: tuple[Patient, ...]) -> Iterator[Notice]:
    names = {patient.id for patient in guests}
    if said := [
        f"{row.id} ({row.reason})" for row in new.set_aside if row.id in names and row.table == "patients"
    ]:
        text = (
            f"Booked on a day that is past, so taken as operated on, though the export says: {some_of(said)}."
        )
        yield Notice(f"{text} Mark any operation that did not take place.", "past_left_list")


def _on_list(draft: DraftPlan, week: Instance, old: Instance, guests: tuple[Patient, ...]) -> DraftPlan:
    """Without what was said of those who have left, lest it hold again if they come back."""
    listed = week.patient_index.keys() | {patient.id for patient in guests}
    # A booked date that the export has changed is newer than what the planner did about the old one.
    rebooked = {
        p.id
        for p in week.patients
        if p.pin and (p.id not in old.patient_index or p.pin != old.patient(p.id).pin)
    }
    edits = draft.amendments
    amendments = evolve(
        edits,
        added=guests,
        cancelled=tuple(name for name in edits.cancelled if name in listed),
        why_cancelled={name: why for name, why in edits.why_cancelled.items() if name in listed},
        pins={name: pin for name, pin in edits.pins.items() if name in listed and name not in rebooked},
        musts={name: must for name, must in edits.musts.items() if name in listed},
    )
    lists = tuple((key, tuple(name for name in names if name in listed)) for key, names in draft.lists)
    kept_off = {name: day for name, day in draft.kept_off.items() if name in listed and name not in rebooked}
    return evolve(draft, amendments=amendments, lists=lists, kept_off=kept_off)


def _settled(parts: Parts, now: JudgedDraft, draft: DraftPlan, week: Instance) -> DraftPlan:
    """Everyone keeps their time where that still fits, and whoever has left is recorded with the reason."""
    draft = evolve(draft, week=parts.put_instance(week), starts=now.offsets)
    read = parts.week(draft.week, draft.last, draft.aim)
    new = JudgedDraft(AmendedWeek(read, draft.amendments, draft.options, draft.notice, now.week.date), draft)
    blocks = new.instance.block_index.keys() | draft.amendments.closed
    lost = {
        name: ("Their session is gone.", "block_gone")
        for key, names in draft.lists
        if key not in blocks
        for name in names
    }
    return evolve(
        draft,
        lists=tuple((key, names) for key, names in draft.lists if key in blocks and names),
        starts=new.fitting_starts(),
        reasons=draft.reasons | lost,
        former=parts.put_former(now.former | dict(_leavers(now, new))),
    )


def _leavers(now: JudgedDraft, new: JudgedDraft) -> Iterator[tuple[str, Former]]:
    today, start = now.week.date, new.instance.start_date
    for name, patient in now.week.everyone.items():
        date: datetime.date | None = now.instance.date(now.slots[name].day) if name in now.slots else None
        if date and date < start:
            yield name, Former(now.called(name), searchable(patient), date, "")
        elif name not in new.week.everyone:
            reason = now.week.set_aside.get(name) or new.week.set_aside.get(name)
            yield (
                name,
                Former(now.called(name), searchable(patient), today, reason.reason if reason else LEFT),
            )
    for name, row in now.week.set_aside.items():
        if name not in now.former and name not in now.week.everyone and name not in new.week.set_aside:
            yield name, Former(now.called(name), searchable(row), today, row.reason)
