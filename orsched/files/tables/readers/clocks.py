"""Times and days whose meaning the file leaves open: offsets from UTC, and weekdays as numbers."""

import datetime
import re
from collections import defaultdict
from contextlib import suppress

from orsched.files.table_options import TableOptions
from orsched.files.tables.cells import Ask, Cell, as_text, attempt, words
from orsched.files.tables.option_values import AS_WRITTEN
from orsched.files.tables.phrasing import some
from orsched.files.tables.structure.headers import place_among
from orsched.files.tables.structure.table import Table
from orsched.files.tables.values import dates
from orsched.files.tables.vocabulary import WEEKDAY_HEADERS, WEEKDAYS
from orsched.model.clock import DAY, to_clock

_TIMED = "day", "start", "end", "pin_day", "pin_start"
# In "2027-01-04 08:00-12:00" the last part is an end.
_ZONED = re.compile(r".*\d(T[\d:.]+ ?[-+Z]| [\d:.]+ ?[+Z]| \d\d:\d\d:[\d.]+ ?-)[\d:]*")
_SUMMER_TIME = datetime.timedelta(hours=1)


def on_one_clock(table: Table, options: TableOptions) -> None:
    """Offsets that differ only as summer time does are of local times."""
    found = {f: [stamp for cell in table.cells(f) if (stamp := _zoned(cell))] for f in _TIMED}
    if not (fields := [field for field in found if found[field]]) or options.time_zone == AS_WRITTEN:
        return
    if isinstance(zone := options.time_zone, datetime.tzinfo):
        for field in fields:
            table.respell(field, lambda cells: [_local(cell, zone) for cell in cells])
        table.note(f"Times with an offset from UTC are put on the clock of {zone} (--time-zone).")
        return
    by_date = defaultdict(set)
    for stamp in (stamp for field in fields for stamp in found[field]):
        by_date[stamp.date()].add(stamp.utcoffset() or datetime.timedelta())
    offsets = sorted(set().union(*by_date.values()))
    names = [str(datetime.timezone(offset)) for offset in offsets]
    if offsets[-1] - offsets[0] > _SUMMER_TIME or any(len(own) > 1 for own in by_date.values()):
        fix = f"give the hospital's own with --time-zone, as in {names[0]} or Europe/Rome, or {AS_WRITTEN}"
        cause = f"the times have different offsets from UTC ({some(names)}); {fix}"
        table.give_up(fields[0], cause, "ambiguous", Ask("time_zone", (*names, AS_WRITTEN)))
    else:
        table.note(f"Times marked {' or '.join(names)} are taken as the hospital's own clock (--time-zone).")


def _zoned(cell: Cell) -> datetime.datetime | None:
    with suppress(ValueError):
        if type(cell) is str and _ZONED.fullmatch(cell):
            stamp = datetime.datetime.fromisoformat(re.sub(r" (?=[-+Z])", "", cell))
            return stamp if 1 < stamp.year < 9999 else None
    return None


def _local(cell: Cell, zone: datetime.tzinfo) -> Cell:
    return f"{stamp.astimezone(zone):%Y-%m-%d %H:%M}" if (stamp := _zoned(cell)) else cell


def name_weekdays(table: Table, options: TableOptions) -> None:
    """Under a header such as Weekday, a number is no day of the plan. Systems start the week differently."""
    header, monday = table.header("day"), options.monday_is
    numbered = {c for c in table.cells("day") if re.fullmatch(r"[0-7]( ?[-–;,] ?[0-7])*", as_text(c))}
    key = re.search(r"([0-7]) ?= ?([^\W\d]+)|([^\W\d]+) ?= ?([0-7])", header)
    if monday is None and key and (day := dates.weekday(key[2] or key[3])) is not None:
        monday = (int(key[1] or key[4]) - day) % 7
    monday = 1 if monday is None and "iso" in words(header) else monday
    if numbered and monday is not None:

        def named(digit: re.Match[str]) -> str:
            return WEEKDAYS[(int(digit[0]) - monday) % 7].split()[0]

        table.respell(
            "day", lambda own: [re.sub(r"\d", named, as_text(c)) if c in numbered else c for c in own]
        )
        table.note(f"Weekdays are numbered so that Monday is {monday} (--monday-is).")
    elif numbered and options.days_from is None and place_among(header, WEEKDAY_HEADERS) is not None:
        fix = "give --monday-is 0, or 1 (Sunday is then 0 or 7), or 2 (Sunday is then 1)"
        ask = Ask("monday_is", ("0", "1", "2"))
        table.give_up("day", f"the weekdays are numbers, from no stated start; {fix}", "ambiguous", ask)


def require_later(
    table: Table, row: int, field: str, times: tuple[int | None, int | None], days: int | None = None
) -> None:
    """An end before its start is on the next day, unless that makes it too long.

    `days` lie between their dates, if both have one.
    """
    start, end = times
    overnight = start is not None and end is not None and end <= start
    if days is not None and not 0 <= days <= (overnight or end is None):
        when = "before it starts" if days < 0 else "over 24 hours after it starts"
        table.refuse(
            row, field, f"ends {when}; correct the date, or write a row for each day", "contradiction"
        )
    elif overnight and start is not None and end is not None and end + DAY - start > dates.LONGEST_OVERNIGHT:
        table.refuse(
            row, field, f"{to_clock(end)} is not after the start, {to_clock(start)}", "contradiction"
        )


def days_between(first: Cell, last: Cell, style: dates.DateStyle) -> int | None:
    """None unless both have a date. A workbook gives a bare time the first day of its calendar."""
    start, end = (attempt(lambda cell: dates.date(cell, style), cell) for cell in (first, last))
    return (end - start).days if start and end and min(start.year, end.year) > 1950 else None
