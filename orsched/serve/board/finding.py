"""Answers a clerk's questions of a draft: where someone is, who waits, and which sessions have room."""

import datetime
import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from orsched.model.instance import Instance
from orsched.model.patient import Patient
from orsched.model.reading import SetAside
from orsched.report.plan import terms
from orsched.report.plan.agenda import Session
from orsched.report.text import score

if TYPE_CHECKING:  # A week has its patients' texts.
    from orsched.serve.board.judged import JudgedDraft

Place = Literal["waiting", "booked", "operated", "set aside"]

_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th"})
_MARKS = re.compile("[\u0300-\u036f'\u2019`]")
ORDERS: dict[str, tuple[str, Callable[[Patient], Any]]] = {
    "due": ("Soonest due first", lambda p: math.inf if p.due_day is None else p.due_day),
    "urgency": ("Most urgent first", lambda p: p.urgency or math.inf),
    "surgeon": ("By surgeon", lambda p: (not p.surgeon, bare(p.surgeon or ""))),
    "short": ("Shortest first", lambda p: p.duration),
    "long": ("Longest first", lambda p: -p.duration),
}
ORDER_NAMES = {order: name for order, (name, _) in ORDERS.items()}
DUE_WITHIN = {0: "Overdue", 7: "Due in a week", 14: "Due in 2 weeks", 28: "Due in 4 weeks"}
LENGTHS = {minutes: f"Up to {minutes} min" for minutes in (30, 45, 60, 90, 120, 180, 240)}


class Found(NamedTuple):
    patient: str
    place: Place
    words: str
    date: datetime.date | None = None  # of their surgery


def bare(text: str) -> str:
    """Lower case, with no accents or apostrophes."""
    return _MARKS.sub("", unicodedata.normalize("NFKD", text.casefold())).translate(_LETTERS)


def searchable(one: Patient | SetAside) -> str:
    """A number is found with or without its spaces and dashes."""
    if isinstance(one, SetAside):
        numbers, others = [one.id, one.who], []
    else:
        numbers = [one.id, terms.hospital_number(one)]
        others = [one.specialty, one.surgeon or "", one.procedure or "", *one.details.values()]
    joined = (re.sub(r"[\s/-]", "", number) for number in numbers)
    return bare(" ".join(dict.fromkeys(filter(None, (*numbers, *joined, *others)))))


def where_is(now: "JudgedDraft", name: str) -> Found | None:
    """Everyone whom the diary knows has just one place."""
    if slot := now.slots.get(name):
        place: Place = "operated" if slot.day < now.week.today else "booked"
        return Found(name, place, now.where(slot), now.instance.date(slot.day))
    if name in now.instance.patient_index:
        return Found(name, "waiting", "")
    row, former = now.week.set_aside.get(name), now.former.get(name)
    if former and not former.reason and name not in now.week.everyone:
        return Found(name, "operated", f"{terms.day(former.date)} {former.date.year}", former.date)
    if row:
        return Found(name, "operated" if row.kind == "operated" else "set aside", row.reason)
    return former and Found(
        name, "set aside", f"{former.reason.rstrip('.')} (since {terms.day(former.date)})"
    )


def matching(now: "JudgedDraft", search: str) -> list[str]:
    """Those on the list come first."""
    words, texts = bare(search).split(), now.week.search_texts
    found = [*texts.items(), *((name, one.text) for name, one in now.former.items() if name not in texts)]
    for word in words:
        found = [(name, text) for name, text in found if word in text]
    exact = bare(search).strip()
    return sorted((name for name, _ in found), key=lambda name: name.casefold() != exact)


def waiting(
    now: "JudgedDraft", order: str, due: int | None, urgency: int | None, of: str | None, longest: int | None
) -> list[Patient]:
    """Without an order, whoever must be in or was added goes first."""
    new, today = {patient.id for patient in now.draft.amendments.added}, now.week.day
    kept = [
        patient
        for patient, _ in now.agenda.waiting
        if (due is None or (patient.due_day is not None and patient.due_day < today + due))
        and urgency in (None, patient.urgency)
        and (of is None or of in patient.holds)
        and patient.duration <= (longest or math.inf)
    ]
    return sorted(kept, key=ORDERS[order][1] if order else lambda p: (not p.required, p.id not in new))


def in_brief(instance: Instance, patient: Patient) -> str:
    rank = f"urgency {patient.urgency}" if patient.urgency else f"priority {score(patient.priority)}"
    due = "" if patient.due_day is None else f"due {terms.day(instance.date(patient.due_day))[4:]}"
    return " · ".join(
        filter(None, (f"{patient.duration} min", rank, due, patient.surgeon, patient.procedure))
    )


def more_urgent(instance: Instance, patient: Patient, others: Iterable[str]) -> list[str]:
    """By class where both have one, and else by priority."""

    def outranks(other: Patient) -> bool:
        if other.urgency and patient.urgency:
            return other.urgency < patient.urgency
        return other.priority > patient.priority

    return [name for name in others if outranks(instance.patient(name))]


def _busy_minutes(session: Session) -> int:
    return sum(case.turnover + case.patient.duration for case in session.cases)


def free_minutes(session: Session) -> int:
    return session.ends_by - session.opens - _busy_minutes(session)


def has_gaps(session: Session) -> bool:
    return bool(session.cases) and session.cases[-1].ends > session.opens + _busy_minutes(session)


def sessions_of(now: "JudgedDraft", surgeon: str | None) -> Iterator[Session]:
    """Those that are theirs, or in which they operate. With no surgeon, all."""
    every = now.agenda.sessions()
    return (
        s for s in every if surgeon is None or surgeon in (s.block.surgeons or ()) or surgeon in s.surgeons
    )


def by_free_minutes(now: "JudgedDraft", surgeon: str | None) -> list[Session]:
    usable = (one for one in sessions_of(now, surgeon) if not one.past and not one.owners_away)
    return sorted(usable, key=free_minutes, reverse=True)
