"""The columns of a plan's tables, as data. One that no row of the instance fills is left out."""

import datetime
from collections.abc import Callable, Collection, Iterable
from typing import Generic, TypeVar

from attrs import evolve, frozen

from orsched.model.clock import to_clock
from orsched.model.instance import Patient
from orsched.report.cells import Cell
from orsched.report.plan import terms
from orsched.report.plan.agenda import Session
from orsched.report.text import score

Row = TypeVar("Row")


@frozen
class Column(Generic[Row]):
    title: str
    value: Callable[[Row], Cell]
    always: bool = False  # even if it is empty
    style: str = ""  # on the page: "number" aligns right, and "specialty" has a swatch


def in_use(columns: Iterable[Column[Row]], rows: Collection[Row]) -> list[Column[Row]]:
    return [c for c in columns if c.always or any(c.value(row) not in (None, "") for row in rows)]


def time_of(minutes: int) -> datetime.time:
    return datetime.time.fromisoformat(to_clock(minutes))


def _own_ward(patient: Patient) -> str | None:
    return patient.ward_id if any(stay.ward == patient.ward_id for stay in patient.stays) else None


_PROCEDURE = Column[Patient]("Procedure", lambda p: p.procedure)
_SPECIALTY = Column[Patient]("Specialty", lambda p: p.specialty, always=True)
_SURGEON = Column[Patient]("Surgeon", lambda p: p.surgeon, always=True)
_MINUTES = Column[Patient]("Minutes", lambda p: p.duration, always=True, style="number")
_NEEDS = Column[Patient]("Needs", lambda p: ", ".join(p.needs))

# The workbook and the CSV file: one fact in a cell, to sort and filter by.
SHEET: tuple[Column[Patient], ...] = (
    Column("Patient", lambda p: p.id, always=True),
    evolve(_PROCEDURE, always=True),
    _SPECIALTY,
    _SURGEON,
    _MINUTES,
    Column("Nights", lambda p: p.los, always=True),
    Column("Ward", _own_ward, always=True),
    Column("Priority", lambda p: p.priority, always=True),
    Column("Nights before", lambda p: p.nights_before or None),
    Column("ICU nights", lambda p: p.icu_nights or None),
    Column("ICU ward", lambda p: p.icu_ward_id if p.icu_nights else None),
    _NEEDS,
    Column("Early or late", lambda p: p.order),
    Column("Pinned", lambda p: "yes" if p.pin else None),
)
SHEET_BLOCK: tuple[Column[Session], ...] = (
    Column("Block surgeons", lambda s: ", ".join(s.block.surgeons or ())),
    Column("Block max cases", lambda s: s.block.max_cases),
    Column("Block ends by", lambda s: time_of(s.ends_by) if s.ends_by < s.closes else None),
)

# The page, after the patient's id. Facts share a cell, so that a day fits the width of a sheet of paper.
DAILY: tuple[Column[Patient], ...] = (
    _PROCEDURE,
    evolve(_SPECIALTY, style="specialty"),
    _SURGEON,
    _MINUTES,
    Column("Stay", terms.stay, always=True),
    _NEEDS,
    Column("Notes", lambda p: ", ".join(terms.placing(p))),
)
WAITING: tuple[Column[Patient], ...] = (
    _SPECIALTY,
    _SURGEON,
    _MINUTES,
    _NEEDS,
    Column("Priority", lambda p: score(p.priority), always=True, style="number"),
)
