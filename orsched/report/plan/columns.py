"""The columns of a plan's tables, as data. One that no row of the instance fills is left out."""

import datetime
from collections.abc import Callable, Collection, Iterable
from functools import partial
from typing import Generic, TypeVar

from attrs import evolve, frozen

from orsched.files.tables.cells import squeezed
from orsched.model.clock import to_clock
from orsched.model.handover import days_after
from orsched.model.patient import Patient
from orsched.model.wording import capital
from orsched.report.cells import Cell, Share
from orsched.report.plan import terms
from orsched.report.plan.agenda import Agenda, Session
from orsched.report.text import score

Row = TypeVar("Row")


@frozen
class Fact(Generic[Row]):
    title: str
    value: Callable[[Row], Cell]
    always: bool = False  # even if it is empty
    style: str = ""  # its class in plan.css; "specialty" also has a swatch, and "due" marks the late


def in_use(columns: Iterable[Fact[Row]], rows: Collection[Row]) -> list[Fact[Row]]:
    return [c for c in columns if c.always or any(c.value(row) not in (None, "") for row in rows)]


def time_of(minutes: int) -> datetime.time:
    return datetime.time.fromisoformat(to_clock(minutes))


def _own_ward(patient: Patient) -> str | None:
    return patient.ward_id if any(stay.ward == patient.ward_id for stay in patient.stays) else None


_PROCEDURE = Fact[Patient]("Procedure", lambda p: p.procedure)
_SPECIALTY = Fact[Patient]("Specialty", lambda p: p.specialty, always=True)
_SURGEON = Fact[Patient]("Surgeon", lambda p: p.surgeon, always=True)
_MINUTES = Fact[Patient]("Minutes", lambda p: p.duration, always=True, style="number")
_NEEDS = Fact[Patient]("Needs", lambda p: ", ".join(p.needs))
_PRIORITY = Fact[Patient]("Priority", lambda p: p.priority, always=True)

# The workbook and the CSV file: one fact in a cell, to sort and filter by.
SHEET: tuple[Fact[Patient], ...] = (
    Fact("Patient", lambda p: p.id, always=True),
    evolve(_PROCEDURE, always=True),
    _SPECIALTY,
    _SURGEON,
    _MINUTES,
    Fact("Nights", lambda p: p.los, always=True),
    Fact("Ward", _own_ward, always=True),
    _PRIORITY,
    Fact("Nights before", lambda p: p.nights_before or None),
    Fact("ICU nights", lambda p: p.icu_nights or None),
    Fact("ICU ward", lambda p: p.icu_ward_id if p.icu_nights else None),
    _NEEDS,
    Fact("Early or late", lambda p: p.order),
    Fact("Pinned", lambda p: "yes" if p.pin else None),
)
SHEET_BLOCK: tuple[Fact[Session], ...] = (
    Fact("Block surgeons", lambda s: ", ".join(s.block.surgeons or ())),
    Fact("Block max cases", lambda s: s.block.max_cases),
    Fact("Block ends by", lambda s: time_of(s.ends_by) if s.ends_by < s.closes else None),
    Fact("Optional block cost", lambda s: s.cost or None),
    Fact("Closed to new bookings", lambda s: "yes" if s.past else None),
    Fact("Rooms at once", lambda s: "; ".join(terms.elsewhere(s))),
)
OVERRUN = Fact[Session]("Overrun chance", lambda s: Share(s.overrun_chance), always=True)


# What identifies a patient and their operation comes first, in the order in which a theatre checks it.
_FIRST_DETAILS = "name", "birth date", "side", "allergies"
_PLACE_AND_RESULT = "Date", "Room", "Block", "Order", "Start", "End", "Scheduled", "Reason", "Broken rules"
_NUMBER = Fact[Patient]("Hospital number", terms.hospital_number, style="whole")
_URGENCY = Fact[Patient]("Urgency", lambda p: p.urgency, style="number")
_WAITED = Fact[Patient]("Days waited", lambda p: p.waited, style="number")


def details(agenda: Agenda, only: Collection[str] | None = None) -> list[Fact[Patient]]:
    """A column for each label. None takes the heading of another, which a program would then misread."""
    labels: dict[str, str] = {}
    for label in (label for patient in agenda.instance.patients for label in patient.details):
        labels.setdefault(label.casefold(), capital(label))
    own = [column.title for column in (*SHEET, _NUMBER, *_standing(agenda))] + [
        column.title for column in SHEET_BLOCK
    ]
    taken = {squeezed(title) for title in ("Patient", *_PLACE_AND_RESULT, OVERRUN.title, *own)}
    return [
        Fact(
            f"Details: {labels[key]}" if squeezed(key) in taken else labels[key],
            partial(terms.detail, label=key),
            style="whole" if key == "birth date" else "",
        )
        for key in dict.fromkeys((*_FIRST_DETAILS, *labels))
        if key in labels and (only is None or key in only)
    ]


def _due(agenda: Agenda, patient: Patient) -> datetime.date | None:
    return None if patient.due_day is None else days_after(agenda.instance.start_date, patient.due_day)


def _lateness(agenda: Agenda, patient: Patient) -> str | None:
    return terms.lateness(agenda.late[patient.id]) if patient.id in agenda.late else None


def _standing(agenda: Agenda) -> list[Fact[Patient]]:
    return [
        _URGENCY,
        _WAITED,
        Fact("Due", partial(_due, agenda)),
        Fact("Late", partial(_lateness, agenda)),
    ]


def for_programs(agenda: Agenda) -> list[Fact[Patient]]:
    """The CSV file: what is newer goes last, so that the other columns stay where they were."""
    return in_use([*SHEET, *_standing(agenda), *details(agenda)], agenda.instance.patients)


def for_workbook(agenda: Agenda) -> list[Fact[Patient]]:
    patient, *facts = (c for c in SHEET if c is not _PRIORITY or not agenda.metrics.urgency_classes)
    return in_use([patient, *details(agenda), _NUMBER, *facts, *_standing(agenda)], agenda.instance.patients)


def _due_and_late(agenda: Agenda) -> Fact[Patient]:
    def text(patient: Patient) -> str:
        due = _due(agenda, patient)
        return ", ".join(filter(None, (terms.long_date(due) if due else "", _lateness(agenda, patient))))

    return Fact("Due", text, style="due")


def daily(agenda: Agenda, patients: Collection[Patient]) -> list[Fact[Patient]]:
    """The page, after the patient's id. Facts share a cell, so that a list fits the width of a sheet."""
    who = details(agenda, _FIRST_DETAILS[:2])
    columns = [
        *who,
        _NUMBER,
        _PROCEDURE,
        *details(agenda)[len(who) :],
        evolve(_SPECIALTY, style="specialty"),
        evolve(_SURGEON, always=False),
        _MINUTES,
        _URGENCY,
        _WAITED,
        _due_and_late(agenda),
        Fact("Stay", terms.stay, always=True, style="stay"),
        _NEEDS,
        Fact("Notes", lambda p: ", ".join(terms.placing(p))),
    ]
    return in_use(columns, patients)


def urgency_facts(agenda: Agenda) -> list[Fact[Patient]]:
    """How pressing a case is. A bare score shows only where there is no class to show."""
    bare = (
        []
        if agenda.metrics.urgency_classes
        else [Fact[Patient]("Priority", lambda p: score(p.priority), style="number")]
    )
    return in_use([*bare, _URGENCY, _WAITED, _due_and_late(agenda)], agenda.instance.patients)


def waiting(agenda: Agenda) -> list[Fact[Patient]]:
    columns = [
        *details(agenda, ["name"]),
        _PROCEDURE,
        _SPECIALTY,
        evolve(_SURGEON, always=False),
        _MINUTES,
        _NEEDS,
    ]
    return in_use(columns, agenda.instance.patients) + urgency_facts(agenda)
