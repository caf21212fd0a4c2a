"""What a column's cells show, where its header alone does not settle its field."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from orsched.files.tables.cells import (
    Cell,
    as_text,
    attempt,
    is_nothing,
    json_object,
    words,
)
from orsched.files.tables.detail_words import HARMLESS, NAME
from orsched.files.tables.rule_words import ORDERS, PATIENT
from orsched.files.tables.status_words import NHS_LISTS
from orsched.files.tables.structure.headers import (
    VAGUE,
    Rank,
    detail_label,
    fields_named,
    place_among,
)
from orsched.files.tables.values import choices, dates, numbers, statuses
from orsched.files.tables.values.weeks import interval
from orsched.files.tables.vocabulary import ALL_DAY, HEADERS, ID_WORDS, KEY_WORDS, OTHER_MATTERS, UNITS

CLOCKS = "start", "end"
_LENGTHS = {"duration", "minutes", "max_minutes"}


def fields_held(table: str, header: str, cells: list[Cell], rows: int) -> dict[str, Rank]:
    """By the header, or else by the cells. A yes under "Unavailable" names no day, and so bars them all."""
    named = fields_named(table, header)
    flagged = "unavailable" in named and all(map(choices.says_yes_or_no, cells))
    if flagged and any(map(choices.says_yes, cells)):
        return _fields_shown(table, header, cells, rows) or named
    return named or _fields_shown(table, header, cells, rows)


def _fields_shown(table: str, header: str, cells: list[Cell], rows: int) -> dict[str, Rank]:
    """The field of a column whose header is unknown, where its cells leave little doubt."""
    parts, distinct = set(words(header)), set(cells)
    barring = statuses.barring(header) if table == "patients" else None
    of_other = parts & set(OTHER_MATTERS.split()) and not barring
    if detail_label(header) or not cells or not header or of_other:
        return {}
    keyed = {name for name, listing in KEY_WORDS.items() if parts & set(listing.split())}
    if "due_day" in keyed and all(map(dates.looks_dated, distinct)):
        name = "due_day"
    elif (bound := statuses.bound(header)) and all(map(dates.looks_dated, distinct)):
        name = bound
    elif barring:
        dated = [dates.looks_dated(cell) and not dates.is_timestamp(cell) for cell in distinct]
        fits = {"left": len(cells) < rows and all(dated), "barred": not any(map(dates.looks_dated, distinct))}
        name = "withdrawn" * fits[barring] if barring in fits else barring
    elif table == "blocks" and any(map(interval, distinct)):
        name = "week"
    elif table == "patients" and any(choices.is_among(cell, NHS_LISTS) for cell in distinct):
        name = "status"
    elif any(statuses.is_only_telling(table, cell) for cell in distinct):
        name = "status" if "status" in keyed else "remarks"
    else:
        return {}
    return {name: (VAGUE, len(HEADERS[table][name]))} if name in HEADERS[table] else {}


def plausible(table: str, name: str, header: str, cells: list[Cell]) -> bool:
    """Whether the cells under a vague header, such as "Surgery" or "Time", look like this field."""
    texts = [as_text(cell) for cell in cells]
    if table == "patients" and name == "id" and "procedure" in fields_named(table, header):
        codes = r"\S*\d\S*|\w\w?" if len(set(texts)) == len(texts) else r"\S*\d\S*"
        return 2 * sum(bool(re.fullmatch(codes, text)) for text in texts) > len(texts)
    if name == "person":  # not "Adult", nor "Inpatient"
        return max(Counter(texts).values(), default=0) <= 3 and not any(
            statuses.meaning(table, t) for t in texts
        )
    if name == "listed":
        return all(dates.looks_dated(cell) for cell in cells if not choices.is_unknown(cell))
    if name in ("due_day", "unavailable", "away", "away_from", "away_to"):
        return any(map(dates.looks_dated, cells))
    if "closed_on" in fields_named(table, header):  # dates of a weekly session, or yes and no
        return (name == "closed_on") == any(map(dates.looks_dated, cells))
    if name == "withdrawn":
        return all(
            numbers.is_flag(cell) or not numbers.is_number(cell) or dates.looks_dated(cell) for cell in cells
        )
    if table == "patients" and name == "duration":
        return 2 * sum(map(numbers.is_number, cells)) > len(cells)
    if name == "order":  # not an order number, nor "supine"
        return not cells or any(choices.meaning(text.split()[0], ORDERS) for text in texts if text.strip())
    if name in ("confirmed", "active"):
        told = name == "active" and any(statuses.meaning(table, cell) for cell in set(cells))
        return not cells or told or any(map(numbers.is_flag, cells))
    if name == "staying":  # not a count of patients
        return all(text.startswith("[") or re.search("[%.;]", text) for text in texts)
    if name == "details":
        return any(json_object(cell) is not None for cell in cells)
    if name in ("start", "pin_start"):
        timed = (dates.half_day(text) is not None or re.search(r"\d[:.h]\d\d", text) for text in texts)
        return any(timed) or (name == "start" and any(choices.is_among(text, ALL_DAY) for text in texts))
    return True


def hours_beside(
    table: str,
    headers: list[str],
    rows: Sequence[Sequence[Cell]],
    taken: set[int],
    dismissed: Collection[int],
) -> Iterator[tuple[int, int]]:
    """Two headers that differ only in their unit, over whole hours and the minutes left over."""

    def below(column: int, most: int) -> bool:
        cells = {row[column] for row in rows if not is_nothing(row[column])}
        return bool(cells) and all(attempt(numbers.whole, cell) in range(most) for cell in cells)

    hours = {_without(header, "hours"): k for k, header in enumerate(headers) if k not in taken}
    for k, header in enumerate(headers):
        if (own := _without(header, "minutes")) is not None and own in hours and k not in dismissed:
            is_length = k in taken or fields_named(table, header).keys() & _LENGTHS
            others = (fields_named(table, each) for j, each in enumerate(headers) if j not in (k, hours[own]))
            is_clock = (clock := clock_header(table, header)) and not any(clock in each for each in others)
            if (is_length or is_clock) and below(k, 60) and below(hours[own], 25):
                yield k, hours[own]


def clock_header(table: str, header: str) -> str | None:
    """`start`, for a rota's `Start minute`."""
    named = fields_named(table, _without(header, "minutes") or "") if table == "blocks" else {}
    return next((name for name in CLOCKS if name in named and named[name][0] < VAGUE), None)


def _without(header: str, unit: str) -> str | None:
    """The header's other words, if it states this unit."""
    parts = words(header)
    rest = [word for word in parts if word not in (*UNITS[unit].split(), unit[0])]
    return " ".join(rest) if len(rest) < len(parts) else None


def id_for_name(own: int, headers: list[str], rows: Sequence[Sequence[Cell]], taken: Collection[int]) -> int:
    """People share names, so a name is the id only where no column numbers the rows."""

    def numbers_rows(column: int) -> bool:
        parts, texts = set(words(headers[column])), [as_text(row[column]) for row in rows]
        rest = " ".join(parts - set(ID_WORDS.split()))
        of_other = statuses.may_limit(rest) or set(rest.split()) & set(HARMLESS.split())
        are_codes = len(set(texts)) == len(texts) and all(re.fullmatch(r"\S*\d\S*", text) for text in texts)
        # With no such header they serve only where the names would not.
        are_long = all(len(text) > 3 and not dates.looks_dated(text) for text in texts)
        needed = are_long and len({row[own] for row in rows}) < len(rows)
        return (needed or bool(parts & set(ID_WORDS.split()))) and not of_other and are_codes

    if place_among(headers[own], f"{NAME}, {PATIENT}") is not None:
        spare = (k for k in range(len(headers)) if k not in taken)
        if not any(re.search(r"\d", as_text(row[own])) for row in rows) or "name" in words(headers[own]):
            return next(filter(numbers_rows, spare), own)
    return own
