"""A plan without what identifies its patients.

A sentence can name a patient in ways that no search finds, and an id such as 30 looks like any number.
So a sentence is kept only if its kind never names one. The names of a rule plugin's limits go too,
as a limit may be named after a patient.
"""

import re
from collections import Counter
from collections.abc import Iterable
from typing import TypeVar, get_args

from attrs import evolve

from orsched.model.handover import BookedStay, HeldBed, Operated
from orsched.model.instance import Instance
from orsched.model.kinds import ChangeReasonKind, NoticeKind, ReasonKind
from orsched.model.notice import Notice
from orsched.model.schedule import Change, Late, Past, Schedule, ScheduledBlock, Surgery, Unscheduled

Entry = TypeVar("Entry", BookedStay, Change, HeldBed, Late, Operated, Surgery, Unscheduled)

_NAMELESS_REASONS = {*get_args(ReasonKind), *get_args(ChangeReasonKind)} - {
    "makes_way_for_mandatory",
    "set_aside_row",
    "by_hand",
}
_NAMELESS_LINES = {
    "ward_overfull",
    "urgent_unproven",
    "no_urgency",
    "false_proof",
    "start_date_differs",
    "past_kept",
    "scored_anew",
    "no_bookings",
    "no_booked_patient_listed",
    "planned_afresh",
    "price_of_bookings",
    "sessions_released",
    "carried_over",
    "not_carried_over",
    "utilization_not_reached",
}
# What is said in place of the others.
_GISTS = {
    "makes_way_for_mandatory": "Makes way for a patient who must be booked.",
    "set_aside_row": "Set aside before planning.",
    "by_hand": "Made, or explained, by the planner.",
    "urgent_left_out": "Patients of the most urgent class wait, though they could be booked.",
    "overdue_left_out": "Patients far past their due date wait, while others who are not due are booked.",
    "new_patient_left_out": "New patients wait, though they are ahead of some who are booked.",
    "displaced_patient_left_out": "Displaced patients wait, though they are ahead of some who are booked.",
    "past_left_list": "Some patients who were booked on days that are past have left the list.",
    "past_breaks_rule": "The input goes against bookings on days that are past, which stay as they were.",
    "past_due": "Some patients pass their due date.",
    "set_aside": "Some rows of the input were set aside.",
    "assumption": "The input left something open, and an assumption was made.",
    "ignored_column": "A column of the input that may limit the plan was not read.",
    "carry_over_doubt": "Not all is known of the earlier plan's patients and beds.",
    "broken_rule": "A rule is broken.",
}


def anonymised(instance: Instance, schedule: Schedule) -> tuple[Instance, Schedule]:
    """Patients become `Case 1`, `Case 2` and so on, in the order of the waiting list."""
    aliases: dict[str, str] = {}

    def alias(name: str) -> str:
        return aliases.setdefault(name, f"Case {len(aliases) + 1}")

    def renamed(entries: Iterable[Entry]) -> tuple[Entry, ...]:
        return tuple(evolve(entry, patient=alias(entry.patient)) for entry in entries)

    def lists(blocks: Iterable[ScheduledBlock]) -> tuple[ScheduledBlock, ...]:
        return tuple(
            evolve(block, surgeries=renamed(block.surgeries), standby=tuple(map(alias, block.standby)))
            for block in blocks
        )

    patients = tuple(evolve(p, id=alias(p.id), person=None, details={}) for p in instance.patients)
    after = schedule.after and evolve(
        schedule.after,
        operated=(),
        beds=renamed(schedule.after.beds),
        doubts=(_GISTS["carry_over_doubt"],) if schedule.after.doubts else (),
    )
    past = schedule.past
    changes = [evolve(c, reason=_reason(c.reason, c.reason_kind)) for c in schedule.changes or ()]
    schedule = evolve(
        schedule,
        anonymous=schedule.plan_version,
        blocks=lists(schedule.blocks),
        past=past and Past(blocks=lists(past.blocks), left=lists(past.left), stays=renamed(past.stays)),
        unscheduled=renamed(evolve(u, reason=_reason(u.reason, u.kind)) for u in schedule.unscheduled),
        late=renamed(schedule.late),
        stays=schedule.stays and renamed(schedule.stays),
        carried_over=renamed(schedule.carried_over),
        after=after,
        changes=schedule.changes and renamed(changes),
        warnings=nameless(schedule.warnings),
        diagnosis=nameless(schedule.diagnosis),
    )
    return evolve(instance, patients=patients, notes=(), set_aside=(), after=None), schedule


def _reason(text: str, kind: str) -> str:
    if kind not in _NAMELESS_REASONS:
        return _GISTS.get(kind, "")
    # A limit's name is quoted. It may hold quotation marks itself, so only a lone pair shows where it ends.
    if len(re.findall("[“”]", text)) > 2:
        return "Rules of the hospital, which an anonymous plan does not name, are among the reasons."
    return re.sub("(?s)“.*”", "“…”", text)


def nameless(lines: Iterable[str]) -> tuple[Notice, ...]:
    """The lines that name nobody, then one for each kind of the others."""
    notices = [line if isinstance(line, Notice) else Notice(line, "other") for line in lines]
    withheld = Counter[NoticeKind](line.kind for line in notices if line.kind not in _NAMELESS_LINES)
    kept = [line for line in notices if line.kind in _NAMELESS_LINES]
    for kind, count in withheld.items():
        gist = _GISTS.get(kind, f"There is a note of the kind “{kind.replace('_', ' ')}”.")
        left_out = "The note on this is" if count == 1 else f"The {count:,} notes on this are"
        kept.append(Notice(f"{gist} {left_out} left out of an anonymous plan.", kind))
    return tuple(kept)
