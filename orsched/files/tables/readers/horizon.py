"""The days of the plan, and how a table's dates, weekdays and day numbers fall on them."""

import datetime
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress

from attrs import evolve, frozen

from orsched.files.table_options import TableOptions
from orsched.files.tables.cells import AmbiguousError, Ask, Cell, UnreadableError, as_text, is_nothing
from orsched.files.tables.rule_words import OPEN_FROM, OPEN_TO
from orsched.files.tables.structure.table import Table
from orsched.files.tables.values import dates
from orsched.files.tables.values.dates import DateStyle
from orsched.files.tables.values.day_lists import Day, Weekday, day_of, days_of, names_several
from orsched.model.validation import MAX_DAYS

NEXT_MONDAY = "next Monday"  # why a plan starts when it does, if nothing says
_DATE_FIELDS = (
    *("day", "listed", "earliest_day", "latest_day", "due_day", "away"),
    *("unavailable", "unavailable_from", "unavailable_to", "pin_day", "admission_day"),
    *("due_day 2", "away_from", "away_to", "week", "closed_on", "operated_on"),
    *("valid_from", "valid_to"),
)
_OPEN_ENDED = re.compile(
    rf"(?:(?P<opens>{'|'.join(OPEN_FROM.split(', '))})|{'|'.join(OPEN_TO.split(', '))}) (?P<day>.+)",
    re.IGNORECASE,
)


@frozen
class Horizon:
    start: datetime.date
    days: int
    first_number: int
    styles: Mapping[str, DateStyle]

    def positions(self, day: Day) -> list[int]:
        """Counted from the start. A weekday falls in every week; the others may lie outside the horizon."""
        if isinstance(day, Weekday):
            first = (day.number - self.start.weekday()) % 7
            return list(range(first, max(self.days, first + 1), 7))
        return [day - self.first_number if isinstance(day, int) else (day - self.start).days]

    def one(self, cell: Cell, table: str) -> int:
        if names_several(cell, self.styles[table]):
            raise UnreadableError(f"must be one day, not {cell!r}")
        first, *others = self.positions(day_of(cell, self.styles[table]))
        if others:
            raise AmbiguousError(f"the plan has more than one {cell}; write the date")
        return first

    def first(self, cell: Cell, order: str | None) -> int:
        """The day of a setting, where a weekday is the plan's first such day. Other tables show the order."""
        orders = {style.order for style in self.styles.values()} - {None}
        style = DateStyle(order or (orders.pop() if len(orders) == 1 else None), self.start)
        if names_several(cell, style):
            raise UnreadableError(f"must be one day, not {cell!r}")
        return self.positions(day_of(cell, style))[0]

    def column(self, table: Table, field: str) -> list[int | None]:
        return table.read(field, lambda cell: self.one(cell, table.name))

    def real_days(self, table: Table, field: str) -> list[int | None]:
        """The same, where a date such as 01/01/1900 stands for none."""
        style = evolve(self.styles[table.name], near=self.start)
        cells = table.cells(field)
        blanks = {cell for cell in set(cells) if dates.is_placeholder(cell, style)}
        told = f"A placeholder date under {table.header(field)!r} is read as no date"
        table.note_rows(told, [k for k, cell in enumerate(cells) if cell in blanks], "doubtful_data")
        return table.read(field, lambda cell: None if cell in blanks else self.one(cell, table.name))

    def spans(self, table: Table, start: str, end: str) -> list[range]:
        """The plan's days from each row's `start` to its `end`, both included. An empty one is open."""
        spans, endless = [], []
        for k, (first, last) in enumerate(
            zip(self.column(table, start), self.column(table, end), strict=True)
        ):
            if first is not None and last is not None and last < first:
                table.refuse(k, end, f"is before {table.header(start)!r}", "contradiction")
            stop = self.days if last is None else min(self.days, last + 1)
            spans.append(range(0) if first is None and last is None else range(max(0, first or 0), stop))
            endless += [k] if first is not None and last is None else []
        table.note_rows("Unavailable with no last day, so to the end of the plan", endless)
        return spans

    def absence(self, cell: Cell, table: str) -> list[int]:
        """As `every`, where `until 6 Jan` and `from 7 Jan` run to the plan's start and end."""
        if not (found := _OPEN_ENDED.fullmatch(as_text(cell))):
            return self.every(cell, table)
        try:
            day = self.one(found["day"], table)
        except UnreadableError:  # "from 4 to 6 Jan"
            return self.every(cell, table)
        days = range(max(day, 0), self.days) if found["opens"] else range(min(day + 1, self.days))
        return list(days) or [day]

    def every(self, cell: Cell, table: str) -> list[int]:
        style = self.styles.get(table, DateStyle(near=self.start))
        return [position for day in days_of(cell, style) for position in self.positions(day)]


def date_styles(
    tables: Mapping[str, Table], options: TableOptions, near: datetime.date | None
) -> dict[str, DateStyle]:
    """Each table's own dates settle its order; failing that, those of the other tables do."""
    cells = {
        name: [c for field in _DATE_FIELDS for c in table.cells(field)] for name, table in tables.items()
    }
    proofs = {name: dates.date_orders(cells[name]) for name in tables}
    for name, table in tables.items():
        if table.left_out and not proofs[name]:
            wider = dates.date_orders(cell for field in _DATE_FIELDS for cell in table.evidence(field))
            proofs[name] = wider if len(wider) == 1 else {}
    everywhere = {order: (name, date) for name in tables for order, date in proofs[name].items()}
    styles = {}
    for name, table in tables.items():
        order = options.date_order
        if order is None and len(proofs[name]) == 2:
            both = " and ".join(map(repr, proofs[name].values()))
            field = next(field for field in _DATE_FIELDS if dates.date_orders(table.cells(field)))
            table.give_up(
                field,
                f"the dates {both} have day and month in different orders; correct one kind",
                "contradiction",
            )
        elif order is None and len(orders := proofs[name] or everywhere) == 1:
            (order,) = orders
            if any(_needs_order(cell, near) for cell in set(cells[name])):
                proof = (
                    repr(proofs[name][order]) if proofs[name] else "{1!r} in {0}".format(*everywhere[order])
                )
                first = "day" if order == "dmy" else "month"
                table.note(f"Dates have the {first} first, as {proof} shows (--date-order).")
        styles[name] = DateStyle(order, near)
    return styles


def _needs_order(cell: Cell, near: datetime.date | None) -> bool:
    try:
        days_of(cell, DateStyle(None, near))
    except UnreadableError as error:
        return isinstance(error, AmbiguousError)
    return False


def find_horizon(
    tables: Mapping[str, Table], closed: Table | None, options: TableOptions, notes: list[str]
) -> Horizon:
    """What the options leave open follows from the blocks. `closed` are the rows of those not held."""
    blocks, start, first_number = tables.get("blocks"), options.start_date, options.days_from or 0
    styles = date_styles(tables, options, start)
    cells = blocks.read("day", lambda cell: days_of(cell, styles["blocks"])) if blocks else []
    days = [day for cell in cells for day in cell or ()]
    named_weeks = (cell for cell in (blocks.cells("week") if blocks else ()) if len(as_text(cell)) > 5)
    weeks = _dates_in(named_weeks, styles["blocks"]) if blocks else []
    if start is None:
        start = min((day for day in days if isinstance(day, datetime.date)), default=min(weeks, default=None))
        shut = _dates_in(closed.cells("day"), styles["blocks"]) if closed else []
        # A week starts on its Monday even if that is a holiday.
        start = start and min([start, *(day for day in shut if (start - day).days <= start.weekday())])
        why = "the first block's date"
        if start is None:
            today = datetime.date.today()
            start, why = today + datetime.timedelta(days=7 - today.weekday()), NEXT_MONDAY
            _refuse_dates([] if blocks and blocks.faults else list(tables.values()), styles)
            if closed and shut:
                cause = "closes dates of a rota that has none; give --start-date"
                closed.give_up("day", cause, "ambiguous", Ask("start_date"))
        notes.append(f"The plan starts on {start:%A} {start}, {why} (--start-date).")
    horizon = Horizon(start, 7, first_number, styles)
    last = max((horizon.positions(day)[0] for day in (*days, *weeks)), default=0)
    length = options.days or min(MAX_DAYS, 7 * (max(last, 0) // 7 + 1))
    if not options.days and length != 7:
        notes.append(f"The plan has {length} days, whole weeks up to the last block (--days).")
    numbered = [day for day in days if isinstance(day, int)]
    if blocks and options.days_from is None and min(numbered, default=0) > 0:
        blocks.note(
            "Day numbers count from 0, so day 1 is the second day. If it's the first, give --days-from 1."
        )
    # A date with no year lies near the start, whether that was given or found.
    dated = options.start_date or any(isinstance(day, datetime.date) for day in days)
    near = {name: DateStyle(style.order, start if dated else None) for name, style in styles.items()}
    return Horizon(start, length, first_number, near)


def _dates_in(cells: Iterable[Cell], style: DateStyle) -> list[datetime.date]:
    days: list[Day] = []
    for cell in cells:
        with suppress(UnreadableError):
            days += days_of(cell, style)
    return [day for day in days if isinstance(day, datetime.date)]


def _refuse_dates(tables: list[Table], styles: Mapping[str, DateStyle]) -> None:
    """With no start date the plan would change with the day on which the file is read."""
    cause = "has dates, but the blocks have none; give --start-date"
    for table in tables:
        style = DateStyle(styles[table.name].order or "dmy")
        for field in _DATE_FIELDS[1:]:
            if _dates_in({cell for cell in table.cells(field) if not is_nothing(cell)}, style):
                table.give_up(field, cause, "ambiguous", Ask("start_date"))
