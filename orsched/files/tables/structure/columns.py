"""Gives each field of a table its column."""

import re
from collections.abc import Collection, Mapping, Sequence

from attrs import define, field

from orsched.files.tables.cells import (
    Ask,
    Cell,
    column_letter,
    is_nothing,
    squeezed,
)
from orsched.files.tables.rule_words import COMPANIONS
from orsched.files.tables.structure.evidence import (
    clock_header,
    fields_held,
    hours_beside,
    id_for_name,
    plausible,
)
from orsched.files.tables.structure.headers import (
    QUALIFIED_FIELDS,
    VAGUE,
    Rank,
    qualifiers,
)
from orsched.files.tables.values import dates, statuses
from orsched.files.tables.vocabulary import HEADERS
from orsched.model.notice import Notice

# "Surgeon ID" or "Surgeon name" gives the same plan; of two durations, one is wrong.
_NAMING_FIELDS = {
    "id",
    "specialty",
    "specialties",
    "surgeon",
    "ward",
    "room",
    "procedure",
    "person",
    "surgeons",
}
# Every column that fits one of these counts. The second is the field `status 2`, and so on.
_REPEATABLE = {"status", "withdrawn", "active", "remarks", "due_day"}
_POOR = 3


@define
class Choice:
    columns: dict[str, int] = field(factory=dict)
    mapped: set[str] = field(factory=set)  # the keys of --column that applied
    settled: set[str] = field(factory=set)  # their fields
    vague: set[str] = field(factory=set)  # the fields that have only a vague header
    doubts: dict[str, tuple[str, Ask]] = field(factory=dict)
    notes: dict[int, Notice] = field(factory=dict)  # by the column that was passed over
    hours: dict[int, int] = field(factory=dict)  # the column of whole hours, by that of the minutes left over


def choose_columns(
    table: str,
    headers: list[str],
    rows: Sequence[Sequence[Cell]],
    mapping: Mapping[str, str],
    dismissed: Collection[int] = (),
) -> Choice:
    choice = Choice()
    for key, header in sorted(mapping.items(), key=lambda item: "." in item[0]):
        name = re.sub(r"^needs(?=\d)", "needs ", key.removeprefix(f"{table}."))
        column = find_column(header, headers)
        if name.partition(" ")[0] in HEADERS[table] and (column is not None or not header):
            choice.mapped.add(key)
            choice.settled.add(name)
            choice.columns |= {} if column is None else {name: column}
    choice.hours = dict(hours_beside(table, headers, rows, {*dismissed, *choice.columns.values()}, dismissed))
    best: dict[str, Rank] = {}
    read_as = [(k in choice.hours and clock_header(table, each)) or each for k, each in enumerate(headers)]
    for rank, column, name in _offers(table, read_as, rows, choice.settled):
        if column in (*choice.columns.values(), *dismissed, *choice.hours.values()):
            continue
        if choice.columns.setdefault(name, column) == column:
            best[name] = rank
        elif name in _REPEATABLE:
            choice.columns[f"{name} {1 + sum(each.split()[0] == name for each in choice.columns)}"] = column
        elif rank[0] < VAGUE:
            _rival(choice, table, name, headers, column, tied=rank == best[name])
    choice.vague = {name for name in best if best[name][0] % _POOR == VAGUE}
    if table == "patients" and "id" in choice.columns and "id" not in choice.settled:
        choice.columns["id"] = id_for_name(
            choice.columns["id"], headers, rows, {*choice.columns.values(), *dismissed}
        )
    # A status confirms a date only where it says "Booked".
    status = choice.columns.get("status")
    books = status is not None and any(statuses.meaning(table, row[status]) == "booked" for row in rows)
    for name, companions in COMPANIONS.items():
        if name in choice.vague and not companions & choice.columns.keys() - {"" if books else "status"}:
            del choice.columns[name]
    return choice


def _offers(
    table: str, headers: list[str], rows: Sequence[Sequence[Cell]], settled: set[str]
) -> list[tuple[Rank, int, str]]:
    """Each column with each field that it may hold, the best fits first."""
    offers: list[tuple[Rank, int, str]] = []
    beside = False  # past an empty column, where people keep sums
    for column, header in enumerate(headers):
        cells = [row[column] for row in rows if not is_nothing(row[column])]
        beside |= bool(offers) and not header and not cells
        for name, rank in fields_held(table, header, cells, len(rows)).items():
            if name not in settled and (rank[0] < VAGUE or plausible(table, name, header, cells)):
                # These give way: no cells, an id that repeats, a clock for a length, a weekday for a date.
                poor = not cells or (name == "id" and len(set(cells)) < len(cells))
                poor |= beside and len(cells) < len(rows)
                poor |= name == "duration" and dates.are_times_of_day(cells)
                poor |= name == "pin_day" and all(dates.weekday(cell) is not None for cell in cells)
                offers.append(((rank[0] + _POOR * poor, rank[1]), column, name))
    # A hospital number is the person's only if another column serves as the id.
    offers.sort(key=lambda offer: (offer[2] == "person", offer[0][0], offer[2] != "id", offer))
    for name in QUALIFIED_FIELDS:
        places = [k for k, (rank, _, each) in enumerate(offers) if each == name and rank[0] < VAGUE]
        fits = sorted((offers[k] for k in places), key=lambda offer: _preference(headers[offer[1]]))
        for k, offer in zip(places, fits, strict=True):
            offers[k] = offer
    return offers


def _preference(header: str) -> tuple[bool, ...]:
    """A plan is made before the operation, and has to hold all its time in the room."""
    kinds = qualifiers(header)
    return "actual" in kinds, "planned" not in kinds, "knife" in kinds, "room" not in kinds


def find_column(header: str, headers: list[str]) -> int | None:
    """The column with this header or, failing that, this letter."""
    spellings = (
        [each == header for each in headers],
        [squeezed(each) == squeezed(header) != "" for each in headers],
        [column_letter(k) == header for k in range(len(headers))],
    )
    return next((fits.index(True) for fits in spellings if any(fits) and header), None)


def _rival(choice: Choice, table: str, name: str, headers: list[str], column: int, *, tied: bool) -> None:
    pair = choice.columns[name], column
    first, second = (headers[k] for k in pair)
    alike = squeezed(first) == squeezed(second)
    handle = column_letter(column) if alike else f'"{second}"'
    if name in QUALIFIED_FIELDS:
        # A total may count time outside the room, such as recovery, and the other may leave some out.
        one_total = ("total" in qualifiers(first)) != ("total" in qualifiers(second))
        tied = _preference(first) == _preference(second) and (tied or one_total)
    if tied and (name not in _NAMING_FIELDS or first == second):
        key = column_key(table, name)
        cause = (
            f"{first!r} and {second!r} both fit {name}; choose with --column, as in --column {key}={handle}"
        )
        answers = tuple(f"{key}={column_letter(k) if alike else headers[k]}" for k in pair)
        choice.doubts[name] = cause, Ask("columns", answers)
    elif name not in ("id", "person", "procedure", "day"):
        text = (
            f"{first!r} is read, but {second!r} also fits {name}; to use it, give --column {name}={handle}."
        )
        choice.notes[column] = Notice(text, "ignored_column")


def table_and_header(key: str) -> tuple[str, str]:
    """Of a filter or an ignored column. One that names no table is of the waiting list."""
    name, dot, header = key.partition(".")
    return (name, header) if dot and name in HEADERS else ("patients", key)


def column_key(table: str, name: str) -> str:
    """How --column names the field."""
    return name if table == "patients" else f"{table}.{name}"
