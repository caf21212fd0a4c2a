"""Confirmed bookings, which become pins, and the days on which a patient can't come."""

from typing import Any

from orsched.files.tables.cells import AmbiguousError, Cell, Exact, UnreadableError, as_text, squeezed
from orsched.files.tables.readers.horizon import Horizon
from orsched.files.tables.structure.table import Table, records
from orsched.files.tables.values import choices, dates, numbers
from orsched.files.tables.values.names import rows_of
from orsched.files.tables.vocabulary import HALF_DAYS
from orsched.model import values
from orsched.model.clock import to_clock, to_minutes

# A time that any morning's, and any afternoon's, block holds.
_WITHIN_HALF = "10:00", "15:00"
_LONGEST_WAIT = 3653


def add_unavailable(table: Table, patients: list[dict[str, Any]], horizon: Horizon) -> None:
    def listed(cell: Cell) -> list[int]:
        if table.unit("unavailable") and numbers.is_number(cell) and not dates.date(cell, dates.DateStyle()):
            fix = "write dates, or read none with --column unavailable="
            raise AmbiguousError(f"{cell} could be a count of days or the number of one; {fix}")
        days = [] if choices.says_no(cell) else horizon.every(cell, table.name)
        if min(days, default=0) < -_LONGEST_WAIT:
            raise UnreadableError(f"{as_text(cell)!r} reads as over ten years ago; write each date in full")
        return days

    lists = table.read("unavailable", listed)
    firsts, lasts = (horizon.column(table, field) for field in ("unavailable_from", "unavailable_to"))
    past, endless = [], []
    for k, (days, first, last) in enumerate(zip(lists, firsts, lasts, strict=True)):
        days = days or []
        if first is not None and last is not None and last < first:
            table.refuse(
                k, "unavailable_to", f"is before {table.header('unavailable_from')!r}", "contradiction"
            )
        elif first is not None or last is not None:
            end = horizon.days if last is None else min(horizon.days, last + 1)
            days += [day for day in range(max(0, first or 0), end) if day not in days]
            endless += [k] if last is None else []
        past += [k] if days and max(days) < 0 else []
        patients[k]["unavailable"] = [day for day in days if day >= 0]
    table.note_rows("Unavailable only before the plan starts", past)
    table.note_rows("Unavailable with no last day, so to the end of the plan", endless)


def add_pins(table: Table, patients: list[dict[str, Any]], horizon: Horizon) -> None:
    booked = records(
        {
            "day": _booked_days(table, patients, horizon),
            "room": table.read("pin_room", as_text),
            "start": table.read("pin_start", _time),
        }
    )
    confirmed = table.read("confirmed", numbers.flag) if "confirmed" in table else [True] * len(table)
    offered, later, undated = [], [], []
    for k, (patient, pin) in enumerate(zip(patients, booked, strict=True)):
        dated = table.origin(k, ("pin", "day"))
        if "day" not in pin:
            said = {"pin_room": pin.get("room"), "pin_start": pin.get("start")}
            if any(value and field not in table.vague for field, value in said.items()) and confirmed[k]:
                table.refuse(k, dated, "is missing, but the booking has a room or a time", "missing")
            elif pin or ("confirmed" in table and confirmed[k]):
                undated.append(k)
        elif not confirmed[k]:
            offered.append(k)
        elif pin["day"] < 0:
            fix = f"remove the patient or the date, or read no bookings with --column {dated}="
            table.refuse(k, dated, f"is before the plan starts on {horizon.start}; {fix}", "outside_horizon")
        elif pin["day"] >= horizon.days:
            patient["earliest_day"] = pin["day"]
            table.origins[k, "earliest_day"] = dated
            later.append(k)
        else:
            patient["pin"] = pin
    table.note_rows("Not confirmed, so free to go on any day", offered)
    table.note_rows("No booked date, so free to go in any block", undated)
    table.note_rows("Booked after the plan's last day, so left for then", later)


def _booked_days(table: Table, patients: list[dict[str, Any]], horizon: Horizon) -> list[int | None]:
    days = horizon.column(table, "pin_day")
    for k, admitted in enumerate(horizon.column(table, "admission_day")):
        if days[k] is None and (
            admitted is not None or ("admission_day" in table and "pin_day" not in table)
        ):
            table.origins[k, "pin", "day"] = "admission_day"
            days[k] = None if admitted is None else admitted + patients[k].get("nights_before", 0)
    return days


def _time(cell: Cell) -> str:
    if isinstance(cell, Exact):
        return cell
    halves = zip(HALF_DAYS, _WITHIN_HALF, strict=True)
    within = [time for spellings, time in halves if squeezed(as_text(cell)) in spellings.split()]
    return within[0] if within else to_clock((dates.clock_range(cell) or [dates.clock(cell)])[0])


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
