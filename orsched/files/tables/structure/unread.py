"""The columns that no field has taken and that may change the plan, each with the options that settle it."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import count
from typing import Literal, NamedTuple, get_args

from orsched.files.table_options import TABLE_OPTIONS
from orsched.files.tables.cells import Cell, as_text, attempt, words
from orsched.files.tables.detail_words import HARMLESS
from orsched.files.tables.phrasing import some, typed
from orsched.files.tables.structure.columns import column_key
from orsched.files.tables.structure.headers import fields_named
from orsched.files.tables.structure.table import Table
from orsched.files.tables.values import choices, dates, numbers, statuses
from orsched.model.notice import Notice

Sort = Literal["flags", "few dates", "names", "dates", "numbers", "text"]  # the likeliest to matter first
Answers = dict[str, tuple[str, str]]  # by meaning: a keyword of `load_tables`, and its value

_SORTS: tuple[Sort, ...] = get_args(Sort)
_SAMPLE, _MOST_NAMES, _MOST_SKIPS, _MOST_TOLD = 200, 30, 3, 4
_MERE_NAMES, _OF_BOOKING = {"id", "person", "procedure"}, {"pin_room", "pin_start", "confirmed"}
_DATES = {"earliest_day": "No surgery before it", "due_day": "The due date", "unavailable": "They can't come"}
_OF_ROTA = {"closed_on": "Not held then", "valid_from": "Held from then", "valid_to": "Held until then"}
_OF_SESSION = {"surgeons": "Whose it is", "specialties": "Its specialty"}
# The fields that a column of each sort may hold, in a planner's words.
_COULD_BE: dict[tuple[str, Sort], dict[str, str]] = {
    ("patients", "flags"): {"needs": "A person or thing is needed", "mandatory": "They must be planned"},
    ("patients", "names"): {"needs": "Who or what is needed", "surgeon": "The surgeon", "ward": "The ward"},
    ("patients", "text"): {"needs": "Who or what is needed"},
    ("patients", "few dates"): {"pin_day": "The booked date", **_DATES},
    ("patients", "dates"): {"listed": "The date listed", **_DATES},
    ("patients", "numbers"): {"los": "The nights in a bed", "waited": "The days waited"},
    **{("blocks", sort): _OF_ROTA for sort in _SORTS if "dates" in sort},
    ("blocks", "names"): _OF_SESSION,
    ("blocks", "text"): _OF_SESSION,
    ("blocks", "numbers"): {"max_cases": "The most cases", "week": "Its weeks"},
    ("surgeons", "numbers"): {"max_minutes": "Most time a day", "max_weekly_minutes": "Most time a week"},
    **{("surgeons", sort): {"away": "They are away"} for sort in _SORTS if "dates" in sort},
    ("wards", "numbers"): {"weekend_beds": "The weekend's beds", "occupied": "The beds occupied"},
}


class Unread(NamedTuple):
    column: int
    sort: Sort
    values: list[str]  # the commonest first


def unread_columns(table: Table) -> list[Unread]:
    found = []
    for column in (k for k, _ in table.spare_columns() if k not in table.heeded):
        cells = Counter(cell for cell in table.column(column) if not choices.is_unknown(cell))
        if cells and _may_matter(table, column, list(cells), sort := _sort(table, cells)):
            found.append(Unread(column, sort, [as_text(cell) for cell, _ in cells.most_common(_MOST_NAMES)]))
    return sorted(found, key=lambda one: _SORTS.index(one.sort))


def _sort(table: Table, cells: Counter[Cell]) -> Sort:
    if set(map(as_text, cells)) in ({"1"}, {"0", "1"}) or all(map(choices.says_yes_or_no, cells)):
        return "flags"
    if any(dates.looks_dated(as_text(c)) for c in list(cells)[:_SAMPLE] if not numbers.is_number(c)):
        return "few dates" if cells.total() < len(table) else "dates"
    if all(attempt(numbers.minutes, cell) is not None for cell in cells):
        return "numbers"
    # What every row of a long table says tells none from another.
    same = len(cells) == 1 and cells.total() == len(table) >= 10
    return "names" if len(cells) <= min(_MOST_NAMES, 0.7 * cells.total()) and not same else "text"


def _may_matter(table: Table, column: int, cells: list[Cell], sort: Sort) -> bool:
    """By its cells, or else by its header."""
    header = table.headers[column]
    named, hinted = fields_named(table.name, header).keys(), statuses.may_limit(header)
    if named & _MERE_NAMES or _restates_dates(table, column):
        return False
    if any(statuses.is_telling(table.name, cell) for cell in cells):
        return True
    if set(words(header)) & set(HARMLESS.split()) or all(map(choices.says_no, cells)):
        return False
    if sort not in ("numbers", "text") or named or hinted or dates.weekday(header) is not None:
        return True
    # The other tables hold little but rules, and perhaps a number for each row.
    if table.name != "patients":
        return sort == "text" or not _counts_rows(table.column(column))
    return all(re.fullmatch("P ?[1-6][ab]?", as_text(cell)) for cell in cells) and len(cells) < len(table)


def _counts_rows(cells: Sequence[Cell]) -> bool:
    return any(all(as_text(cell) == str(k) for k, cell in enumerate(cells, first)) for first in (0, 1))


def _restates_dates(table: Table, column: int) -> bool:
    """As a column of weekdays does beside their dates."""
    dated = [table.cells(field) for field in ("day", "pin_day", "admission_day") if field in table]
    days = list(map(cache(dates.weekday), table.column(column))) if dated else []

    def agrees(cell: Cell, day: int | None) -> bool:
        parsers = (partial(dates.date, style=dates.DateStyle(order)) for order in ("dmy", "mdy"))
        return day is None or any((date := attempt(one, cell)) and date.weekday() == day for one in parsers)

    return any(day is not None for day in days) and any(all(map(agrees, cells, days)) for cells in dated)


def remedies(table: Table) -> Iterator[tuple[Unread, Answers]]:
    """For each, what it could mean. Several columns may each give a need."""
    needs = (key for k in count(1) if (key := f"needs{k}" if k > 1 else "needs") not in table.keys_taken)
    for one in unread_columns(table):
        header, answers = table.handle(one.column), Answers()
        own = header if table.name == "patients" else f"{table.name}.{header}"
        # A booked room or time needs its day.
        named = [f for f in fields_named(table.name, table.headers[one.column]) if f not in _OF_BOOKING]
        could_be = {field: f"Read it as {field.replace('_', ' ')}" for field in named if field != "needs"}
        for field, meaning in (could_be or _COULD_BE.get((table.name, one.sort), {})).items():
            if field == "needs" or field in named or field not in table:
                key = next(needs) if field == "needs" else column_key(table.name, field)
                answers[meaning] = "columns", f"{key}={header}"
        if table.name in ("patients", "blocks"):
            values = one.values[:_MOST_SKIPS] if one.sort in ("flags", "names") else []
            answers |= {f"Set aside the rows with {value}": ("skip", f"{own}={value}") for value in values}
            if not values and any(map(choices.is_unknown, table.column(one.column))):
                answers["Set aside the rows that have one"] = "skip", f"{own}=*"
        answers |= {"Only print it": ("details", header)} if table.name == "patients" else {}
        yield one, answers | {"Ignore it": ("ignore", own)}


def unread_notes(table: Table) -> Iterator[Notice]:
    found, told = list(remedies(table)), "Not read, though it may limit the plan"
    for one, answers in found[:_MOST_TOLD]:
        options = (
            f"{said}: {typed(TABLE_OPTIONS[key].flag, value)}." for said, (key, value) in answers.items()
        )
        text = f"{told}: {table.label(one.column)}. Check the plan against it."
        yield Notice(" ".join((text, *options)), "ignored_column")
    if rest := [table.label(one.column) for one, _ in found[_MOST_TOLD:]]:
        text = f"{told}: {some(rest, 40)}. Each gets its options once those above are settled."
        yield Notice(text, "ignored_column")
