"""What a planner can do to a draft by hand. Each gives the next draft, whether or not it keeps the rules."""

from itertools import pairwise
from statistics import median
from typing import Any

from attrs import evolve

from orsched.model.edits import can_keep_pin
from orsched.model.errors import InputError
from orsched.model.instance import Block
from orsched.model.patient import Patient, Pin
from orsched.model.wording import counted
from orsched.run_options import RunOptions
from orsched.serve.board.draft import DraftPlan, without
from orsched.serve.board.form import shown
from orsched.serve.board.judged import JudgedDraft
from orsched.serve.board.week import DEFAULT_SECONDS

# How urgent a new patient is, where the list has no classes.
LEVELS = {"high": max, "medium": median, "low": min}


def move(
    now: JudgedDraft, patient: str, block: int | None = None, before: str | None = None, last: bool = False
) -> DraftPlan:
    """With no block, to the waiting list. With neither `before` nor `last`, to the list's best place."""
    draft, case, who = now.draft, now.patient(patient), now.called(patient)
    lists = {key: without(names, patient) for key, names in draft.lists}
    kept_off = without(draft.kept_off, patient)
    if block is None:
        if patient not in now.homes:
            return draft
        kept_off += (patient,) * (not case.required)
        label, why = f"Took {who} off the plan.", "Taken off by hand."
    else:
        target = now.block(block)
        names = lists.get(target.key, ())
        at = names.index(before) if before in names else len(names) if last else _best_place(now, case, names)
        lists[target.key] = (*names[:at], patient, *names[at:])
        if lists == dict(draft.lists):
            return draft
        verb = "Moved" if patient in now.homes else "Booked"
        label = f"{verb} {who} {'to' if patient in now.homes else 'in'} {now.week.block_name(target)}."
        why = f"{verb} by hand."
    reasons = draft.reasons | {patient: (why, "by_hand")}
    return draft.edited(label, lists=tuple(lists.items()), kept_off=kept_off, reasons=reasons)


def _best_place(now: JudgedDraft, case: Patient, names: tuple[str, ...]) -> int:
    """In order, with the least turnover, and else as late as can be, so that the others keep their times."""

    def cost(at: int) -> tuple[int, int, int]:
        order = (*names[:at], case.id, *names[at:])
        pairs = list(pairwise(now.patient(name) for name in order if name in now.instance.patient_index))
        turnover = sum(now.instance.turnover_between(first, second) for first, second in pairs)
        return sum(first.rank > second.rank for first, second in pairs), turnover, -at

    return min(range(len(names) + 1), key=cost)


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
    return evolve(draft, kept_off=without(draft.kept_off, patient))


def keep_off(now: JudgedDraft, patient: str, on: bool) -> DraftPlan:
    names = without(now.draft.kept_off, patient) + (now.patient(patient).id,) * on
    said = "is kept off this plan" if on else "may be planned again"
    return now.draft.edited(f"{now.called(patient)} {said}.", kept_off=names)


def cancel(now: JudgedDraft, patient: str, on: bool) -> DraftPlan:
    names = without(now.draft.amendments.cancelled, patient) + ((now.patient(patient).id,) if on else ())
    return now.draft.amended(f"{'Cancelled' if on else 'Put back'} {now.called(patient)}.", cancelled=names)


def close(now: JudgedDraft, block: int) -> DraftPlan:
    session = now.block(block)
    label = f"Closed {now.week.block_name(session)}."
    if displaced := sum(key == session.key for key in now.homes.values()):
        label += f" Plan again to rebook its {counted(displaced, 'patient')}."
    return now.draft.amended(label, closed=(*now.draft.amendments.closed, session.key))


def reopen(now: JudgedDraft, block: int) -> DraftPlan:
    """`block` counts among the closed ones."""
    if block >= len(closed := closed_blocks(now)):
        raise InputError("There is no such closed session.", "bad_value")
    keys = without(now.draft.amendments.closed, closed[block].key)
    return now.draft.amended(f"Opened {now.week.block_name(closed[block])} again.", closed=keys)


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
) -> DraftPlan:
    """Priorities are on the hospital's own scale, so they get the score and day costs of their like."""
    if patient in now.week.everyone:
        raise InputError(f"There is a patient {patient} already. Choose another number.", "duplicate_id")
    wards = {one.id for one in now.instance.wards}
    if los and wards and (ward or specialty) not in wards:
        raise InputError("Choose the ward in which they will stay.", "unknown_ward")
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
        surgeon=surgeon,
        ward=ward,
        los=los,
        mandatory=mandatory,
        details={"name": name} if name else {},
    )
    label = f"Added {name or patient} to the waiting list. Drag them in, or plan again."
    return now.draft.amended(label, added=(*now.draft.amendments.added, case))


def options(now: JudgedDraft, options: dict[str, Any]) -> DraftPlan:
    """Only those that differ from the files' own are kept, so that next week's files still count."""
    usual = shown(RunOptions.of(now.instance, {}, seconds=DEFAULT_SECONDS).settings)
    own = {name: value for name, value in options.items() if value != usual[name]}
    return now.draft if own == now.draft.options else now.draft.edited("Changed the options.", options=own)


def remark(now: JudgedDraft, patient: str, text: str = "") -> DraftPlan:
    remarks = {name: said for name, said in (now.draft.remarks | {patient: text}).items() if said}
    return evolve(now.draft, label=f"Saved your reason for {now.called(patient)}.", remarks=remarks)


def settle(now: JudgedDraft) -> DraftPlan:
    return evolve(
        now.draft, label="Changes now count from this plan.", baseline=now.slots, reasons={}, remarks={}
    )


EDITS = move, pin, must, keep_off, cancel, close, reopen, add, options, remark, settle
