"""Gives each field of a table its column."""

import re
from collections.abc import Mapping, Sequence

from attrs import define, field

from orsched.files.tables.cells import Cell, as_text, column_letter, is_nothing, json_object, squeezed
from orsched.files.tables.rule_words import COMPANIONS, ORDERS
from orsched.files.tables.structure.headers import VAGUE, Rank, fields_named
from orsched.files.tables.values import choices, numbers
from orsched.files.tables.vocabulary import HALF_DAYS, HEADERS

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


@define
class Choice:
    columns: dict[str, int] = field(factory=dict)
    mapped: set[str] = field(factory=set)  # the keys of --column that applied
    vague: set[str] = field(factory=set)  # the fields that have only a vague header
    doubts: dict[str, str] = field(factory=dict)
    notes: list[str] = field(factory=list)


def choose_columns(
    table: str, headers: list[str], rows: Sequence[Sequence[Cell]], mapping: Mapping[str, str]
) -> Choice:
    choice, settled = Choice(), set()
    for key, header in sorted(mapping.items(), key=lambda item: "." in item[0]):
        name = key.removeprefix(f"{table}.")
        column = _find(header, headers)
        if name in HEADERS[table] and (column is not None or not header):
            choice.mapped.add(key)
            settled.add(name)
            choice.columns |= {} if column is None else {name: column}
    offers: list[tuple[Rank, bool, int, str]] = []
    for column, header in enumerate(headers):
        for name, rank in fields_named(table, header).items():
            cells = [row[column] for row in rows if not is_nothing(row[column])]
            if name not in settled and (rank[0] < VAGUE or _plausible(table, name, header, cells)):
                # An empty column, or one that repeats an id, gives way to any other.
                poor = not cells or (name == "id" and len(set(cells)) < len(cells))
                offers.append(((rank[0] + 3 * poor, rank[1]), name != "id", column, name))
    best: dict[str, Rank] = {}
    # A hospital number is the person's only if another column serves as the id.
    offers.sort(key=lambda offer: (offer[3] == "person", offer[0][0], offer[1], offer))
    for rank, _, column, name in offers:
        if column in choice.columns.values():
            continue
        if choice.columns.setdefault(name, column) == column:
            best[name] = rank
        elif rank[0] < VAGUE:
            _rival(choice, name, headers, column, tied=rank == best[name])
    choice.vague = {
        name for name in best if fields_named(table, headers[choice.columns[name]])[name][0] == VAGUE
    }
    for name, companions in COMPANIONS.items():
        if name in choice.vague and not companions & choice.columns.keys():
            del choice.columns[name]
    return choice


def _find(header: str, headers: list[str]) -> int | None:
    """The column with this header or, failing that, this letter."""
    spellings = (
        [each == header for each in headers],
        [squeezed(each) == squeezed(header) != "" for each in headers],
        [column_letter(k) == header for k in range(len(headers))],
    )
    return next((fits.index(True) for fits in spellings if any(fits) and header), None)


def _plausible(table: str, name: str, header: str, cells: list[Cell]) -> bool:
    """Whether the cells under a vague header, such as "Surgery" or "Time", look like this field."""
    texts = [as_text(cell) for cell in cells]
    if table == "patients" and name == "id" and "procedure" in fields_named(table, header):
        return 2 * sum(bool(re.fullmatch(r"\S*\d\S*", text)) for text in texts) > len(texts)
    if table == "patients" and name == "duration":
        return 2 * sum(map(numbers.is_number, cells)) > len(cells)
    if name == "order":  # not an order number, nor "supine"
        return not cells or any(choices.meaning(text.split()[0], ORDERS) for text in texts if text.strip())
    if name == "confirmed":
        return not cells or any(map(numbers.is_flag, cells))
    if name == "details":
        return any(json_object(cell) is not None for cell in cells)
    if name in ("start", "pin_start"):
        halves = " ".join(HALF_DAYS).split()
        return any(squeezed(text) in halves or re.search(r"\d[:.h]\d\d", text) for text in texts)
    return True


def _rival(choice: Choice, name: str, headers: list[str], column: int, *, tied: bool) -> None:
    first, second = headers[choice.columns[name]], headers[column]
    handle = column_letter(column) if squeezed(first) == squeezed(second) else f'"{second}"'
    if tied and (name not in _NAMING_FIELDS or first == second):
        cause = f"{first!r} and {second!r} both fit {name}"
        choice.doubts[name] = f"{cause}; choose with --column, as in --column {name}={handle}"
    elif name not in ("id", "person", "procedure", "day"):
        choice.notes.append(f"{second!r} also fits {name}; to use it, give --column {name}={handle}.")
