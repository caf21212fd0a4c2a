"""The rows of the sheet Lists, as typed."""

import datetime
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress

from attrs import frozen

from orsched.files.tables.cells import Cell, Grid, UnreadableError, as_text, attempt, cleaned, squeezed
from orsched.files.tables.structure.faults import place
from orsched.files.tables.structure.headers import fields_named
from orsched.files.tables.values import dates
from orsched.model.errors import Fault, InputError

_NEEDED = "date", "room", "patient"
_OTHER_WORDS = {"theatre": "room", "theater": "room", "session": "block", "day": "date"}


@frozen
class Row:
    number: int
    patient: str
    date: datetime.date
    room: str
    block: int | None  # when it opens, in minutes
    order: float | None
    start: int | None
    cells: Mapping[str, Cell]  # all of them, by heading


class KnownIds:
    """Finds an id again after a spreadsheet has trimmed it or made 7 of 007, or a person changed its case."""

    def __init__(self, names: Iterable[str]) -> None:
        self._exact = set(names)
        self._loose = defaultdict(list)
        for name in self._exact:
            self._loose[self._key(cleaned(name))].append(name)

    @staticmethod
    def _key(cell: Cell) -> str:
        text = as_text(cell).casefold()
        return text.lstrip("0") or "0" if text.isdigit() else text

    def __contains__(self, name: str) -> bool:
        return name in self._exact

    def find(self, cell: Cell) -> str:
        text, close = as_text(cell), self._loose.get(self._key(cell), [])
        return close[0] if text not in self._exact and len(close) == 1 else text


def table_of(grid: Grid, needed: Iterable[str]) -> tuple[dict[str, int], dict[int, dict[str, Cell]]]:
    """Each heading's column, and each row's cells. A title may have been put above the headings."""
    for top, cells in grid.rows.items():
        columns: dict[str, int] = {}
        for column, cell in enumerate(cells):
            columns.setdefault(squeezed(as_text(cell)), column)
        for word, heading in _OTHER_WORDS.items():
            if word in columns and heading not in columns:
                columns[heading] = columns.pop(word)
        columns.pop("", None)
        if columns.keys() >= set(needed):
            below = ((number, row) for number, row in grid.rows.items() if number > top and row != cells)
            return columns, {n: {h: row[c] for h, c in columns.items() if c < len(row)} for n, row in below}
    cause = f"has no row with the headings {', '.join(name.title() for name in needed)}"
    raise InputError([Fault(cause, f"sheet {grid.sheet}", kind="missing_column")])


def read_rows(
    grid: Grid,
    patients: KnownIds,
    rooms: KnownIds,
    first: datetime.date | None,
    note: Callable[[str], object],
) -> list[Row]:
    columns, table = table_of(grid, _NEEDED)
    rows: list[Row] = []
    faults: list[Fault] = []
    for number, cells in table.items():
        if cells.get("patient") is None:
            note(f"Row {number} names no patient, so it is ignored.")
            continue
        above = rows[-1] if rows else None
        heading = "date"
        try:
            date = _date(cells.get(heading), first, above)
            heading = "room"
            room = _room(cells[heading], rooms) if cells.get(heading) is not None else _from(above).room
            heading = "block"
            block = None if cells.get(heading) is None else dates.opening(cells[heading])
            heading = "order"
            order = _order(cells.get(heading))
        except UnreadableError as error:
            faults.append(error.fault(place(grid, number, columns[heading], heading.title())))
            continue
        if above and (blank := [name for name in ("date", "room") if cells.get(name) is None]):
            note(f"Row {number} has no {' or '.join(blank)}: that of the row above is taken.")
        if above and block is None and (date, room) == (above.date, above.room) and not cells.get("start"):
            block = above.block
        patient = patients.find(cells["patient"])
        # Times are worked out again, so one that can't be read is no loss.
        start = attempt(dates.clock, cells.get("start"))
        rows.append(Row(number, patient, date, room, block, order, start, cells))
    if faults:
        raise InputError(faults)
    return rows


def _room(cell: Cell, rooms: KnownIds) -> str:
    """People type "Theatre 1" for the room 1."""
    word, _, rest = as_text(cell).partition(" ")
    if rooms.find(cell) not in rooms and "room" in fields_named("blocks", word) and rooms.find(rest) in rooms:
        return rooms.find(rest)
    return rooms.find(cell)


def _from(above: Row | None) -> Row:
    if above is None:
        raise UnreadableError("is empty, and there is no row above to take it from", "missing")
    return above


def _date(cell: Cell, first: datetime.date | None, above: Row | None) -> datetime.date:
    if cell is None:
        return _from(above).date
    readings = []
    for order in "dmy", "mdy":
        with suppress(UnreadableError):
            readings.append(dates.date(cell, dates.DateStyle(order, first)))
    if not (found := [date for date in readings if date]):
        raise UnreadableError(f"{as_text(cell)!r} is no date; write one such as {first or '2027-01-04'}")
    # Of 5 January and 1 May, the one that is nearer to the plan.
    return min(found, key=lambda date: abs(date - (first or date)))


def _order(cell: Cell) -> float | None:
    try:
        return None if cell is None else float(as_text(cell).replace(",", "."))
    except ValueError:
        raise UnreadableError(f"{as_text(cell)!r} is no place in a list; write a number such as 2") from None
