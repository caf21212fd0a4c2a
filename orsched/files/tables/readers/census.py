"""Who is in a bed now. With a log of past stays, that gives each ward's `staying`."""

from collections import defaultdict
from typing import Any

from orsched.files.table_options import TableOptions
from orsched.files.tables.cells import Ask, Cell, UnreadableError, as_text
from orsched.files.tables.log.stays import LONGEST_STAY
from orsched.files.tables.readers.horizon import Horizon
from orsched.files.tables.readers.links import icu_ward
from orsched.files.tables.structure.table import Table, records
from orsched.files.tables.values import dates
from orsched.files.tables.values.names import keys_of, name_key, names_of, rows_of
from orsched.model.handover import days_after
from orsched.model.values import suggestion
from orsched.model.wording import counted


def why_unusable(table: Table, options: TableOptions) -> str:
    if options.history and options.history.knows_stays:
        return "" if "operated_on" in table else "has no column for the date of surgery"
    return "needs a log of past cases with their nights or dates of discharge (--history)"


def add_census(table: Table, horizon: Horizon, options: TableOptions, document: dict[str, Any]) -> None:
    """It takes the place of what the wards in it had for `staying`."""
    history, wards = options.history, {name_key(name): name for name in names_of(document, "wards.id")}
    if not (history and history.knows_stays):
        table.give_up("", why_unusable(table, options), "missing")
        return
    counted_day = _counted_day(table, horizon, options)
    table.require("operated_on")
    if len(wards) != 1 and "specialty" not in table:
        table.require("ward")
    fields = {field: table.read(field, as_text) for field in ("id", "ward", "specialty", "procedure")}
    days = table.read("operated_on", lambda cell: _day_of_surgery(cell, horizon))
    waiting, icu = keys_of(document, "patients.id"), icu_ward(list(wards.values()))
    staying, ahead, booked, listed, intensive = defaultdict(list), [], [], [], []
    for k, (case, day) in enumerate(zip(records(fields), days, strict=True)):
        named = case.get("ward") or case.get("specialty") or ""
        alone = next(iter(wards.values())) if len(wards) == 1 and "ward" not in case else None
        if (ward := wards.get(name_key(named), alone)) is None:
            hint = suggestion(named, wards.values()) or "; list it among the wards"
            cause = f"unknown ward {named!r}{hint}" if named else "is missing"
            table.refuse(
                k,
                "specialty" if "specialty" in table and "ward" not in table else "ward",
                cause,
                "unknown_ward",
            )
        elif day is None:
            fix = "count whoever has had no surgery among the ward's occupied beds"
            table.refuse(k, "operated_on", f"is missing; {fix}", "missing")
        elif day >= 0 and name_key(case.get("id", "")) in waiting:
            booked.append(k)
        else:
            ahead += [k] * (day >= 0)
            listed += [k] * (name_key(case.get("id", "")) in waiting)
            intensive += [k] * (ward == icu and history.knows_icu)
            spent = max(0, counted_day - day)
            chances = history.still_in(case, spent, icu=ward == icu and history.knows_icu)
            staying[ward].append([*[1.0] * day, *chances[max(0, -day - spent) :]])
    date = days_after(horizon.start, counted_day)
    for row in (row for row in rows_of(document, "wards") if row.get("id") in staying):
        row |= {"staying": list(filter(None, staying[row["id"]])), "counted_on": date.isoformat()}
    table.note(
        f"{counted(sum(map(len, staying.values())), 'patient')} in a bed on the morning of {date:%A} {date} "
        "(--census-date) may stay on, as long as such patients did in the log. "
        "They count on top of the beds given as occupied."
    )
    table.note_rows("In before their surgery, and on the waiting list, so counted only as planned", booked)
    table.note_rows("In before their surgery, so they keep their bed until after it", ahead)
    table.note_rows("Operated on, but still on the waiting list, so planned again", listed, "doubtful_data")
    table.note_rows("In intensive care, and no bed in a ward is counted for them after it", intensive)


def _counted_day(table: Table, horizon: Horizon, options: TableOptions) -> int:
    day = ((options.census_date or horizon.start) - horizon.start).days
    if day > 0:
        cause = f"is of {options.census_date}, after the plan's first day; give an earlier --census-date"
        table.give_up("", cause, "contradiction", Ask("census_date"))
    return min(0, day)


def _day_of_surgery(cell: Cell, horizon: Horizon) -> int:
    """A weekday or a bare number could be of any week."""
    if (date := dates.date(cell, horizon.styles["census"])) is None:
        raise UnreadableError(f"must be a date, such as 2027-01-04, not {cell!r}")
    if abs(day := (date - horizon.start).days) > LONGEST_STAY:
        raise UnreadableError(f"{date} is more than a year from the plan's first day, {horizon.start}")
    return day
