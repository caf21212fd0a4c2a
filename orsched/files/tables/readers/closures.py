"""Sessions that are not held: a closed date of a weekly rota, or a holiday."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from attrs import frozen

from orsched.files.table_options import TableOptions
from orsched.files.tables.cells import Ask, Cell, UnreadableError, as_text, is_nothing
from orsched.files.tables.readers.horizon import Horizon
from orsched.files.tables.readers.rota import WEEKLY, Days, Rota
from orsched.files.tables.rule_words import ANY
from orsched.files.tables.structure.table import Table
from orsched.files.tables.values import choices, dates, numbers
from orsched.files.tables.values.names import name_key
from orsched.model import values
from orsched.model.clock import DAY, overlap, to_minutes

_HALVES = (0, 12 * 60), (13 * 60, DAY)


@frozen
class Closure:
    reason: str
    days: Days
    rooms: frozenset[str] = frozenset()  # keys; none is all
    hours: tuple[int, int] | None = None

    def closes(self, block: Mapping[str, Any], breadth: int) -> bool:
        """A closed session may have been replaced, so it closes only a row that names more days than it."""
        if block["day"] not in self.days.positions:
            return False
        if self.rooms and name_key(as_text(block.get("room"))) not in self.rooms:
            return False
        if self.hours is None:
            return breadth >= WEEKLY or self.days.breadth < WEEKLY
        opens = 0 if values.clock()(block.get("start")) else to_minutes(block["start"])
        return breadth > self.days.breadth and overlap(self.hours, (opens, opens + block.get("minutes", 1)))


def read_closures(closed: Table, rota: Rota, horizon: Horizon, options: TableOptions) -> list[Closure]:
    """Those of the `closed` rows, and of --closed."""
    rows = zip(
        closed.row_numbers,
        rota.days(closed),
        *map(closed.cells, ("room", "start", "end", "minutes")),
        strict=True,
    )
    closures = [
        Closure(f"closed by row {number}", days, _rooms(room), _hours(*times))
        for number, days, room, *times in rows
        if days
    ]
    try:
        if options.closed is not None:
            closures.append(
                Closure("the day is closed (--closed)", Days(horizon.every(options.closed, "blocks"), 0))
            )
    except UnreadableError as error:
        closed.give_up(
            "closed", f"--closed: {error}", error.kind, error.ask if error.ask.option else Ask("closed")
        )
    return closures


def _rooms(cell: Cell) -> frozenset[str]:
    if is_nothing(cell) or choices.is_among(cell, ANY):
        return frozenset()
    return frozenset(map(name_key, (as_text(cell), *re.split("[;,&+/]", as_text(cell)))))


def _hours(start: Cell, end: Cell, minutes: Cell) -> tuple[int, int] | None:
    """None is the whole day. A start with no length is the session that is open then."""
    if (half := dates.half_day(start)) is not None:
        return _HALVES[half]
    try:
        opens, closes = dates.clock_range(start) or (dates.clock(start), 0)
    except UnreadableError:
        # With a length of its own it is one session, whose time is not known.
        return (0, DAY) if re.search("[1-9]", as_text(minutes)) else None
    with suppress(UnreadableError):
        closes = closes or dates.clock(end)
    with suppress(UnreadableError):
        length = numbers.minutes(minutes)
        closes = closes or opens + int(length * (60 if length <= 24 and numbers.is_number(minutes) else 1))
    return opens, max(closes, opens + 1)
