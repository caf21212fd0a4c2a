"""Confirmed bookings, which become pins, and the days on which a patient can't come."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from orsched.files.tables.cells import (
    AmbiguousError,
    Ask,
    Cell,
    Exact,
    UnreadableError,
    as_text,
    is_nothing,
)
from orsched.files.tables.readers.horizon import Horizon
from orsched.files.tables.rule_words import SURGERY_DATE
from orsched.files.tables.structure.table import Table, records
from orsched.files.tables.values import choices, dates, numbers, statuses
from orsched.files.tables.values.names import rows_of
from orsched.model import values
from orsched.model.clock import to_clock, to_minutes

# A time that any morning's, and any afternoon's, block holds.
_WITHIN_HALF = "10:00", "15:00"
_LONGEST_WAIT = 3653


def add_unavailable(table: Table, patients: list[dict[str, Any]], horizon: Horizon) -> None:
    def listed(cell: Cell) -> list[int]:
        if table.unit("unavailable") and numbers.is_number(cell) and not dates.date(cell, dates.DateStyle()):
            fix = "write dates, or read none with --column unavailable="
            raise AmbiguousError(
                f"{cell} could be a count of days or the number of one; {fix}", table.without("unavailable")
            )
        days = [] if choices.says_no(cell) else horizon.absence(cell, table.name)
        if min(days, default=0) < -_LONGEST_WAIT:
            raise UnreadableError(f"{as_text(cell)!r} reads as over ten years ago; write each date in full")
        return days

    lists = table.read("unavailable", listed)
    past = []
    for k, span in enumerate(horizon.spans(table, "unavailable_from", "unavailable_to")):
        days = list(dict.fromkeys([*(lists[k] or ()), *span])) if span else lists[k] or []
        past += [k] if days and max(days) < 0 else []
        patients[k]["unavailable"] = [day for day in days if day >= 0]
    table.note_rows("Unavailable only before the plan starts", past)


def add_pins(table: Table, patients: list[dict[str, Any]], horizon: Horizon) -> None:
    booked = records(
        {
            "day": _booked_days(table, patients, horizon),
            "room": table.read("pin_room", as_text),
            "start": table.read("pin_start", _time),
        }
    )
    said_to_be = _statuses(table)
    confirmed = _confirmed(table, said_to_be)
    _ask_about_surgery_dates(table, horizon)
    offered, later, undated = [], [], []
    for k, (patient, pin) in enumerate(zip(patients, booked, strict=True)):
        dated = table.origin(k, ("pin", "day"))
        if "day" not in pin:
            said = {"pin_room": pin.get("room"), "pin_start": pin.get("start")}
            if any(value and field not in table.vague for field, value in said.items()) and confirmed[k]:
                table.refuse(k, dated, "is missing, but the booking has a room or a time", "missing")
            elif pin or ("confirmed" in table and confirmed[k]) or "booked" in said_to_be[k]:
                undated.append(k)
        elif not confirmed[k]:
            offered.append(k)
        elif pin["day"] < 0:
            fix = f"remove the patient or the date, or read no bookings with --column {dated}="
            table.refuse(
                k,
                dated,
                f"is before the plan starts on {horizon.start}; {fix}",
                "outside_horizon",
                table.without(dated),
            )
        elif pin["day"] >= horizon.days:
            patient["earliest_day"] = pin["day"]
            table.origins[k, "earliest_day"] = dated
            later.append(k)
        else:
            patient["pin"] = pin
    table.note_rows("Not confirmed, so free to go on any day", offered)
    table.note_rows("No booked date, so free to go in any block", undated)
    table.note_rows("Booked after the plan's last day, so left for then", later)


def _statuses(table: Table) -> list[set[str | None]]:
    columns = [table.cells(field) for field in table.family("status") or ["status"]]
    return [{statuses.meaning(table.name, cell) for cell in row} for row in zip(*columns, strict=True)]


def _confirmed(table: Table, said_to_be: list[set[str | None]]) -> Sequence[bool | None]:
    if "confirmed" in table:
        return table.read("confirmed", numbers.flag)
    # A plain "Date" is a booking only in a row whose status says so.
    return [
        "booked" in s if "pin_day" in table.vague and "pin_day" in table else "provisional" not in s
        for s in said_to_be
    ]


def _ask_about_surgery_dates(table: Table, horizon: Horizon) -> None:
    """If only some patients have one, and it is yet to come, they have probably been told it."""
    column = table.find(SURGERY_DATE)
    if (
        column is None
        or table.has_values("pin_day")
        or table.has_values("admission_day")
        or "pin_day" in table.settled
    ):
        return
    cells, coming = table.column(column), False
    for cell in filter(dates.looks_dated, cells):
        with suppress(UnreadableError):
            coming |= horizon.one(cell, table.name) >= 0
    if coming and any(map(is_nothing, cells)):
        header = table.headers[column]
        fix = f'give --column pin_day="{header}" to keep them, or --column pin_day= to plan afresh'
        ask = Ask("columns", (f"pin_day={header}", "pin_day="))
        table.give_up("pin_day", f"are the dates under {header!r} bookings? To say, {fix}", "ambiguous", ask)


def _booked_days(table: Table, patients: list[dict[str, Any]], horizon: Horizon) -> list[int | None]:
    days = horizon.real_days(table, "pin_day")
    for k, admitted in enumerate(horizon.real_days(table, "admission_day")):
        if days[k] is None and (
            admitted is not None or ("admission_day" in table and "pin_day" not in table)
        ):
            table.origins[k, "pin", "day"] = "admission_day"
            days[k] = None if admitted is None else admitted + patients[k].get("nights_before", 0)
    return days


def _time(cell: Cell) -> str:
    if isinstance(cell, Exact):
        return cell
    if (half := dates.half_day(cell)) is not None:
        return _WITHIN_HALF[half]
    return to_clock(dates.opening(cell))


def pin_to_blocks(table: Table, document: dict[str, Any]) -> None:
    """A letter gives the time of the case, and a pin the start of its block."""
    blocks = [
        block
        for block in rows_of(document, "blocks")
        if not values.clock()(block.get("start")) and not values.whole()(block.get("minutes"))
    ]
    moved = []
    for k, pin in enumerate(patient.get("pin", {}) for patient in document["patients"]):
        if values.clock()(pin.get("start")):
            continue
        time = to_minutes(pin["start"])
        starts = {
            to_minutes(block["start"])
            for block in blocks
            if block.get("day") == pin["day"]
            and pin.get("room") in (None, block.get("room"))
            and 0 <= time - to_minutes(block["start"]) < block["minutes"]
        }
        if time not in starts and len(starts) > 1:
            table.refuse(
                k, "pin_start", "falls in blocks that start at different times; give the room", "ambiguous"
            )
        elif time not in starts and starts:
            pin["start"] = to_clock(starts.pop())
            moved.append(k)
    table.note_rows("Kept in the block of the booked time, but perhaps at another time in it", moved)
