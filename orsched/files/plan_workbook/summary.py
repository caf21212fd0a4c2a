"""What the sheets other than Lists say of a plan: its record, or as much as stands in for one."""

import datetime
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from orsched.files.plan_workbook.record import LABEL, WorkbookRecord, read_record
from orsched.files.plan_workbook.rows import table_of
from orsched.files.tables.cells import Grid, as_text
from orsched.model.errors import InputError
from orsched.model.options import UNSTATED, Settings
from orsched.model.schedule import Schedule, Unscheduled

# Workbooks of the first release have no record. They say their settings in these words, which can't change.
_SETTINGS = re.compile(
    r"policy (?P<policy>.+?), (?:(?P<beds>[\d.,]+%?|no) extra weekend beds?(?: a ward)?|.*ward by ward), "
    r"(?:no minimum utilization|utilization at least (?P<least>[\d.]+)%)"
)


def record_of(sheets: Mapping[str, Grid], note: Callable[[str], object]) -> WorkbookRecord:
    summary = sheets["summary"].rows.values() if "summary" in sheets else ()
    facts = [(as_text(row[0]), as_text(row[1])) for row in summary if len(row) > 1]
    if record := read_record([text for label, text in facts if label == LABEL]):
        return record
    dates = [cell for cell in _column(sheets.get("wards"), "date") if isinstance(cell, datetime.date)]
    waiting = (Unscheduled(patient=as_text(cell)) for cell in _column(sheets.get("unscheduled"), "patient"))
    plan = Schedule(
        status="feasible",
        settings=_settings(dict(facts).get("Settings", ""), note),
        start_date=min(dates) if dates else _first_day(dict(facts).get("Period", "")),
        days=len(set(dates)) or None,
        blocks=(),
        unscheduled=tuple(waiting),
    )
    return WorkbookRecord(plan, None)


def _column(grid: Grid | None, heading: str) -> list[Any]:
    with suppress(InputError):
        rows = table_of(grid, [heading])[1].values() if grid else ()
        return [cells[heading] for cells in rows if cells.get(heading) is not None]
    return []


def _first_day(period: str) -> datetime.date | None:
    """Of `Mon 28 Dec to Sun 3 Jan 2027`."""
    words = period.split()
    with suppress(ValueError, IndexError):
        first, last = (
            datetime.datetime.strptime(f"{day} {month} {words[-1]}", "%d %b %Y").date()
            for day, month in (words[1:3], words[-3:-1])
        )
        return first if first <= last else first.replace(year=first.year - 1)
    return None


def _settings(text: str, note: Callable[[str], object]) -> Settings:
    if not (found := _SETTINGS.fullmatch(text)):
        note(
            "The workbook no longer holds its settings, nor what it took over with --after: give them again."
        )
        return UNSTATED
    if found["beds"] is None:
        note("The workbook does not hold its extra weekend beds, so none are taken.")
    beds = (found["beds"] or "no").replace("no", "0").replace(",", "")
    return Settings(
        policy=found["policy"],
        extra_weekend_beds=int(beds) if beds.isdigit() else beds,
        min_utilization=round(float(found["least"] or 0) / 100, 12),
    )
