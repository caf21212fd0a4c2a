"""What else a planner can do by hand. Each gives the next draft, whether or not it keeps the rules."""

import datetime
from difflib import get_close_matches
from statistics import median
from typing import Any

from attrs import evolve

from orsched.model.edits import can_keep_pin
from orsched.model.errors import InputError
from orsched.model.instance import Block
from orsched.model.patient import Patient, Pin
from orsched.model.wording import counted
from orsched.run_options import RunOptions
from orsched.serve.board.bookings import close_up, keep_off, move, rebook
from orsched.serve.board.draft import DraftPlan, but, without
from orsched.serve.board.finding import bare
from orsched.serve.board.form import OWN_SCORES, aim_of, shown
from orsched.serve.board.judged import JudgedDraft
from orsched.serve.board.week import DEFAULT_SECONDS

# How urgent a new patient is, where the list has no classes.
LEVELS = {"high": max, "medium": median, "low": min}


def pin(
    now: JudgedDraft, on: bool, patient: str | None = None, block: int | None = None, day: int | None = None
) -> DraftPlan:
    """A patient, everyone on a list, or everyone on a day, to the list that they are on."""
    own = None if block is None else now.block(block).key
    names = [name for name, key in now.homes.items() if key == own or key[1] == day]
    names += [now.patient(patient).id] if patient else []
    pins: dict[str, Pin | None] = dict.fromkeys(names)
    for name in names if on else ():
        if name not in now.homes:
            raise InputError(f"{now.called(name)} is on no list, so can't be pinned.", "contradiction")
        room, date, start = now.homes[name]
        pins[name] = Pin(day=date, room=room, start=start)
        if not can_keep_pin(evolve(now.patient(name), pin=pins[name]), now.instance.blocks):
            raise InputError(
                f"{now.called(name)} can't be pinned: that day or theatre is ruled out for them.",
                "contradiction",
            )
    who = now.called(patient) if patient else counted(len(names), "patient")
    return now.draft.amended(
        f"{'Pinned' if on else 'Unpinned'} {who}.", pins=now.draft.amendments.pins | pins
    )


def must(now: JudgedDraft, patient: str, on: bool) -> DraftPlan:
    said = "must be in this plan. Plan again to make room" if on else "no longer has to be in this plan"
    musts = now.draft.amendments.musts | {now.patient(patient).id: on}
    draft = now.draft.amended(f"{now.called(patient)} {said}.", musts=musts)
    return evolve(draft, kept_off=but(draft.kept_off, patient))


def cancel(now: JudgedDraft, patient: str, on: bool, text: str = "") -> DraftPlan:
    """Removes the patient from the waiting list, for this reason, or puts them back."""
    edits, who = now.draft.amendments, now.called(patient)
    names, reasons = without(edits.cancelled, patient), but(edits.why_cancelled, patient)
    if not on:
        draft = now.draft.amended(f"Put back {who}.", cancelled=names, why_cancelled=reasons)
        return _out_of_the_past(now, draft) if patient in edits.cancelled else now.draft
    reasons |= {patient: text} if text else {}
    names += (now.patient(patient).id,)
    draft = now.draft.amended(f"Removed {who} from the list.", cancelled=names, why_cancelled=reasons)
    return evolve(draft, starts=now.holding(patient)).but_told(now.slots)


def close(now: JudgedDraft, block: int) -> DraftPlan:
    session = now.block(block)
    label = f"Closed {now.week.block_name(session)}."
    if displaced := sum(key == session.key for key in now.homes.values()):
        label += f" Plan again to rebook its {counted(displaced, 'patient')}."
    return now.draft.amended(label, closed=(*now.draft.amendments.closed, session.key)).but_told(now.slots)


def reopen(now: JudgedDraft, block: int) -> DraftPlan:
    """`block` counts among the closed ones."""
    if block >= len(closed := closed_blocks(now)):
        raise InputError("There is no such closed session.", "bad_value")
    keys = without(now.draft.amendments.closed, closed[block].key)
    draft = now.draft.amended(f"Opened {now.week.block_name(closed[block])} again.", closed=keys)
    return _out_of_the_past(now, draft)


def _out_of_the_past(now: JudgedDraft, draft: DraftPlan) -> DraftPlan:
    """Taking an edit back gives nobody a booking on a day that has passed meanwhile."""
    today, pins = now.week.today, draft.amendments.pins
    lists = tuple(
        (key, tuple(name for name in names if key[1] >= today or now.homes.get(name) == key))
        for key, names in draft.lists
    )
    pinned = {patient.id for patient in now.instance.patients if patient.pin}
    dormant = ((name, pins.get(name, p.pin)) for name, p in now.week.everyone.items() if name not in pinned)
    lapsed = {name: None for name, pin in dormant if pin and pin.day < today}
    return evolve(draft, lists=lists).amended(draft.label, pins=pins | lapsed)


def closed_blocks(now: JudgedDraft) -> list[Block]:
    return [block for block in now.week.read.blocks if block.key in now.draft.amendments.closed]


def add(
    now: JudgedDraft,
    patient: str,
    specialty: str,
    duration: int,
    urgency: int | None = None,
    level: str = "high",
    name: str | None = None,
    procedure: str | None = None,
    surgeon: str | None = None,
    ward: str | None = None,
    los: int = 0,
    mandatory: bool = False,
    new_surgeon: bool = False,
    person: str | None = None,
    born: datetime.date | None = None,
    side: str | None = None,
    comments: str | None = None,
) -> DraftPlan:
    """Priorities are on the hospital's own scale, so they get the score and day costs of their like."""
    if patient in now.week.everyone or patient in now.week.set_aside:
        raise InputError(f"There is a patient {patient} already. Choose another number.", "duplicate_id")
    wards = {one.id for one in now.instance.wards}
    if los and wards and (ward or specialty) not in wards:
        raise InputError("Choose the ward in which they will stay.", "unknown_ward")
    if born and born > now.week.date:
        raise InputError("The date of birth is still to come.", "bad_value")
    details = {"name": name, "birth date": born and str(born), "side": side, "comments": comments}
    listed = now.week.read.patients
    alike = [p for p in listed if urgency and p.urgency == urgency]
    priority = LEVELS["medium" if alike else level]([p.priority for p in alike or listed] or [1])  # type: ignore[operator]
    like = min(alike or listed, key=lambda p: abs(p.priority - priority), default=None)
    case = Patient(
        id=patient,
        specialty=specialty,
        priority=priority,
        delay_cost=like.delay_cost if like else 0,
        late_cost=like.late_cost if like else 0,
        urgency=urgency,
        duration=duration,
        procedure=procedure,
        surgeon=surgeon and _surgeon(now, surgeon, new=new_surgeon),
        person=person,
        ward=ward,
        los=los,
        mandatory=mandatory,
        details={label: text for label, text in details.items() if text},
    )
    label = f"Added {name or patient} to the waiting list. Drag them in, or plan again."
    return now.draft.amended(label, added=(*now.draft.amendments.added, case))


def _surgeon(now: JudgedDraft, typed: str, *, new: bool) -> str:
    """A misspelt name would be a second surgeon, who could be in two rooms at once."""
    known = {bare(name): name for name in now.week.surgeons}
    if bare(typed) in known or new:
        return known.get(bare(typed), typed)
    close = [name for key, name in known.items() if bare(typed) in key] or get_close_matches(
        typed, known.values()
    )
    cause = f"No surgeon is called {typed}{f'; did you mean {close[0]}?' if close else '.'}"
    raise InputError(f"{cause} Choose a name that is offered, or tick that they are new.", "bad_value")


def options(now: JudgedDraft, options: dict[str, Any]) -> DraftPlan:
    """Only those that differ from the files' own are kept, so that next week's files still count."""
    usual = shown(RunOptions.of(now.instance, {}, seconds=DEFAULT_SECONDS).settings)
    own = {name: value for name, value in but(options, "notice", "aim").items() if value != usual[name]}
    changed = {"options": own, "notice": options.get("notice", now.draft.notice)}
    if (aim := options.get("aim")) not in (None, aim_of(now.instance)):
        changed["aim"] = None if aim == OWN_SCORES else aim
    if all(getattr(now.draft, name) == value for name, value in changed.items()):
        return now.draft
    return now.draft.edited("Changed the options.", **changed)


def remark(now: JudgedDraft, patient: str, text: str = "") -> DraftPlan:
    remarks = {name: said for name, said in (now.draft.remarks | {patient: text}).items() if said}
    return evolve(now.draft, label=f"Saved your reason for {now.called(patient)}.", remarks=remarks)


def settle(now: JudgedDraft, patient: str | None = None) -> DraftPlan:
    """Ticks off this patient's change, or all."""
    draft = now.draft
    if patient is None:
        return evolve(draft, label="Ticked off every change.", baseline=now.slots, untold={}, remarks={})
    told = but(draft.baseline or {}, patient) | (
        {patient: now.slots[patient]} if patient in now.slots else {}
    )
    label = f"Ticked off {now.called(patient)}."
    return evolve(
        draft,
        label=label,
        baseline=told,
        untold=but(draft.untold, patient),
        remarks=but(draft.remarks, patient),
    )


EDITS = move, rebook, close_up, keep_off, pin, must, cancel, close, reopen, add, options, remark, settle
