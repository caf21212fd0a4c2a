"""The edits that put a patient on a list, or take them off. Nobody else is retimed unless they must be."""

import datetime
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from attrs import evolve

from orsched.model.errors import Fault, InputError
from orsched.model.instance import Block
from orsched.model.patient import Patient
from orsched.model.rules import keeps_its_time
from orsched.model.schedule import ScheduledBlock, lay_out
from orsched.model.wording import counted
from orsched.serve.board.draft import DraftPlan, but, without
from orsched.serve.board.judged import NOT_DONE, JudgedDraft


class Filler(NamedTuple):
    patient: Patient
    start: str | None  # None if others would have to be retimed


def move(
    now: JudgedDraft,
    patient: str,
    block: int | None = None,
    before: str | None = None,
    last: bool = False,
    short_notice: bool = False,
) -> DraftPlan:
    """With no block, to the waiting list. With neither `before` nor `last`, to the list's best place."""
    case, who, home = now.patient(patient), now.called(patient), now.homes.get(patient)
    if block is None:
        if home is None:
            return now.draft
        until = None if case.mandatory else now.week.end_of_week(home[1])
        return _taken_off(now, case, f"Took {who} off the plan.", "Taken off by hand.", until)
    target = now.block(block)
    _require_open(now, target, settled=short_notice or home == target.key)
    others = without(now.names_in(target.key), patient)
    at = others.index(before) if before in others else len(others) if last else _best_place(now, case, target)
    names = (*others[:at], patient, *others[at:])
    if names == now.names_in(target.key):
        return now.draft
    held = {} if home == target.key else {name: now.offsets[name] for name in others}
    if not keeps_its_time(now.instance, _laid(now, target, names, held), now.week.demands):
        held = {}
    verb, draft = "Moved" if home else "Booked", _lifted(now, case, target)
    why = NOT_DONE if home and home[1] < now.week.today else f"{verb} by hand."
    place = now.week.block_name(target) + ", at short notice" * short_notice
    label = f"{verb} {who} {'to' if home else 'in'} {place}."
    return draft.edited(
        label + " Their pin is lifted." * (draft.amendments != now.draft.amendments),
        lists=tuple((dict(draft.lists) | {target.key: names}).items()),
        starts=but(draft.starts, *names) | held,
        kept_off=but(draft.kept_off, patient),
        reasons=draft.reasons | {patient: (why, "by_hand")},
    )


def rebook(now: JudgedDraft, patient: str) -> DraftPlan:
    """The operation is off for that day, and the patient waits for a later one."""
    case = now.patient(patient)
    if patient not in now.homes:
        raise InputError(f"{now.called(patient)} has no booking to cancel.", "contradiction")
    day = now.homes[patient][1]
    label = f"{now.called(patient)} waits again, for a day after {now.instance.day_name(day)}."
    return _taken_off(now, case, label, "Cancelled, to be booked again.", day).but_told(now.slots)


def close_up(now: JudgedDraft, block: int) -> DraftPlan:
    target = now.block(block)
    _require_open(now, target, settled=True)
    starts = but(now.draft.starts, *now.names_in(target.key))
    return now.draft.edited(f"Closed up the gaps in {now.week.block_name(target)}.", starts=starts)


def _taken_off(now: JudgedDraft, case: Patient, label: str, why: str, until: int | None) -> DraftPlan:
    """Off a list of the past, that says that the operation did not take place."""
    draft = _lifted(now, case, None)
    if now.homes[case.id][1] < now.week.today:
        label, why, until = now.put_back_words(case.id), NOT_DONE, None
    return draft.edited(
        label + " Their pin is lifted." * bool(case.pin),
        kept_off=but(draft.kept_off, case.id) | ({} if until is None else {case.id: until}),
        reasons=draft.reasons | {case.id: (why, "by_hand")},
    )


def _lifted(now: JudgedDraft, case: Patient, target: Block | None) -> DraftPlan:
    """Off their list, whose other patients keep their times, and with no pin that would take them back."""
    draft = now.draft
    if case.pin and not (target and case.pin.allows(target)):
        draft = draft.amended("", pins=draft.amendments.pins | {case.id: None})
    lists = tuple((key, without(names, case.id) if case.id in names else names) for key, names in draft.lists)
    return evolve(draft, lists=lists, starts=but(now.holding(case.id), case.id))


def _require_open(now: JudgedDraft, block: Block, *, settled: bool) -> None:
    day = now.instance.day_name(block.day)
    if block.day < now.instance.book_from:
        why = "is past" if block.day < now.week.today else "is before the files' “Book from”"
        raise InputError(f"{day} {why}, so it takes no booking.", "contradiction")
    if block.day < now.week.notice_ends and not settled:
        cause = f"{day} is within the {counted(now.draft.notice, 'day')} of notice. Book at short notice?"
        raise InputError([Fault(cause, kind="contradiction", option="short_notice")])


def _laid(now: JudgedDraft, block: Block, names: tuple[str, ...], held: dict[str, int]) -> ScheduledBlock:
    return lay_out(now.instance, block, list(map(now.instance.patient, names)), held)


def _quiet_places(now: JudgedDraft, case: Patient, block: Block) -> Iterator[tuple[int, str]]:
    """Each position, with its time, at which the case fits while all others keep theirs."""
    others = without(now.names_in(block.key), case.id)
    held = {name: now.offsets[name] for name in others}
    for at in range(len(others) + 1):
        entry = _laid(now, block, (*others[:at], case.id, *others[at:]), held)
        unmoved = all(held.get(one.patient, one.offset) == one.offset for one in entry.surgeries)
        if unmoved and keeps_its_time(now.instance, entry, now.week.demands):
            yield at, entry.surgeries[at].start


def _best_place(now: JudgedDraft, case: Patient, block: Block) -> int:
    """Where nobody is retimed. Else in order, with the least turnover, and as late as can be."""
    others = without(now.names_in(block.key), case.id)

    def cost(at: int) -> tuple[int, int, int]:
        pairs = list(pairwise(map(now.patient, (*others[:at], case.id, *others[at:]))))
        turnover = sum(now.instance.turnover_between(first, second) for first, second in pairs)
        return sum(first.rank > second.rank for first, second in pairs), turnover, -at

    quiet = next(_quiet_places(now, case, block), None)
    return quiet[0] if quiet else min(range(len(others) + 1), key=cost)


def fillers(now: JudgedDraft, block: int, most: int) -> tuple[list[Filler], int]:
    """The best waiting patients who fit the session by every rule, and how many there are.

    Those for whom nobody is retimed come first.
    """
    target = now.block(block)
    names = [name for name in now.fitting(block) if now.kept_off.get(name, -1) < target.day]
    found: list[Filler] = []
    for patient in map(now.patient, names):
        found.append(Filler(patient, next((start for _, start in _quiet_places(now, patient, target)), None)))
        if sum(one.start is not None for one in found) == most:
            break
    return sorted(found, key=lambda one: one.start is None)[:most], len(names)


def keep_off(now: JudgedDraft, patient: str, on: bool, date: datetime.date | None = None) -> DraftPlan:
    """Up to and including that date: by default, the end of the first week that takes bookings."""
    kept_off, who = but(now.draft.kept_off, now.patient(patient).id), now.called(patient)
    if not on:
        return now.draft.edited(f"{who} may be planned again.", kept_off=kept_off)
    first = now.week.first_open
    until = now.week.end_of_week(first) if date is None else (date - now.instance.start_date).days
    if until < first:
        raise InputError(f"Choose {now.instance.day_name(first)} or a later day.", "bad_value")
    label = f"{who} is kept off up to {now.instance.day_name(until)}."
    return now.draft.edited(label, kept_off=kept_off | {patient: until})
