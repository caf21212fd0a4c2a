"""What a user may say about the tables, as a keyword, a command-line option or a row of Settings."""

import datetime
import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypedDict

from attrs import field, frozen

from orsched.files.tables.cells import Cell, UnreadableError, as_text, squeezed
from orsched.files.tables.structure.headers import stated_unit
from orsched.files.tables.values import dates, numbers
from orsched.files.tables.values.numbers import refusal
from orsched.files.tables.vocabulary import HEADERS
from orsched.model.clock import DAY
from orsched.model.errors import Fault, InputError
from orsched.model.validation import MAX_DAYS
from orsched.model.values import MAX_WHOLE, suggestion

File = str | os.PathLike[str]


class Keywords(TypedDict, total=False):
    """The keywords of `load_tables`. Each also takes the text that its command-line option takes."""

    columns: Mapping[str, str]
    sheets: Mapping[str, str]
    start_date: datetime.date | str
    days: int | str
    turnover: int | tuple[int, int] | str
    between_blocks: int | str
    block_start: datetime.time | str
    block_minutes: int | str
    duration_unit: float | str
    priority: str
    class_weights: Sequence[float] | Mapping[str, float] | str
    waiting_scale: float | str
    date_order: str
    days_from: int | str
    decimal: str
    encoding: str


@frozen(kw_only=True)
class Options:
    columns: Mapping[str, str] = field(factory=dict)
    sheets: Mapping[str, str] = field(factory=dict)
    name: str | None = None
    start_date: datetime.date | None = None
    days: int | None = None
    weekend_days: Cell = None
    defaults: Mapping[str, object] = field(factory=dict)
    turnover: tuple[int, ...] | None = None
    between_blocks: int | None = None
    block_start: tuple[int, ...] | None = None
    block_minutes: int | None = None
    duration_unit: float | None = None
    priority: str | None = None
    class_weights: Mapping[str, float] = field(factory=lambda: {"1": 8, "2": 4, "3": 2, "4": 1})
    waiting_scale: float = 90
    date_order: str | None = None
    days_from: int | None = None
    decimal: str | None = None
    encoding: str | None = None


def _items(value: Any, most: int = 100) -> list[Any]:
    if isinstance(value, str):
        value = [item.strip() for item in value.split(";" if ";" in value else ",")]
    items = list(value) if isinstance(value, tuple | list) else [value]
    if not 0 < len(items) <= most:
        raise refusal(str(value), f"1 to {most} values")
    return items


def _between(least: float, most: float, read: Callable[[Cell], float], wanted: str) -> Callable[[Any], Any]:
    def parse(cell: Cell) -> float:
        if not least <= (value := read(cell)) <= most:
            raise refusal(cell, wanted)
        return value

    return parse


def _one_of(**meanings: object) -> Callable[[Any], object]:
    def parse(cell: Cell) -> object:
        if (word := squeezed(as_text(cell))) not in meanings:
            raise refusal(cell, " or ".join(meanings))
        return meanings[word]

    return parse


def _whole_minutes(cell: Cell) -> int:
    return numbers.rounded_up(numbers.minutes(cell))


def _duration_unit(cell: Cell) -> float:
    if not any(map(str.isdigit, as_text(cell))):
        unit = {"minutes": 1, "hours": 60, "days": DAY}.get(stated_unit(as_text(cell)) or "")
    else:
        unit = numbers.whole(numbers.minutes(cell))
    if not unit or not 0 < unit <= DAY:
        raise refusal(cell, "minutes, hours, or the minutes in one slot, such as 15")
    return unit


def _class_weights(value: Any) -> dict[str, float]:
    if not isinstance(value, Mapping):
        pairs = [as_text(item).rpartition("=") for item in _items(value)]
        value = {label or k: weight.strip() for k, (label, _, weight) in enumerate(pairs, 1)}
    read = _between(0, 1e6, numbers.number, "a weight from 0 to 1,000,000")
    return {squeezed(str(label)): read(weight) for label, weight in value.items()}


def _encoding(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        raise refusal(name, "a code page such as cp1252") from None
    return name


def _columns(given: Mapping[str, str]) -> Mapping[str, str]:
    known = [
        name for table, fields in HEADERS.items() for each in fields for name in (each, f"{table}.{each}")
    ]
    given = {key.lower(): header for key, header in given.items()}
    for key in given.keys() - known:
        hint = suggestion(key, known) or f"; those of patients are {', '.join(HEADERS['patients'])}"
        raise UnreadableError(f"unknown field {key!r}{hint}", "unknown_field")
    return given


def _sheets(given: Mapping[str, str]) -> Mapping[str, str]:
    table = _one_of(**{name: name for name in HEADERS})
    return {str(table(key)): sheet for key, sheet in given.items()}


_TURNOVER = _between(0, DAY, _whole_minutes, "minutes from 0 to 1,440")
_OPENING = _between(0, DAY - 1, dates.clock, "a time such as 08:00")
# The start date is read last, by `start_date`, because it depends on the date order.
PARSERS: dict[str, Callable[[Any], object]] = {
    "columns": _columns,
    "sheets": _sheets,
    "days": _between(1, MAX_DAYS, numbers.whole, f"a number of days from 1 to {MAX_DAYS}"),
    "turnover": lambda value: tuple(map(_TURNOVER, _items(value, 2))),
    "between_blocks": _between(0, MAX_WHOLE, _whole_minutes, "minutes, 0 or more"),
    "block_start": lambda value: tuple(map(_OPENING, _items(value, 2))),
    "block_minutes": _between(25, 2 * DAY, _whole_minutes, "25 minutes to 48 hours, such as 480 or 8h"),
    "duration_unit": _duration_unit,
    "priority": _one_of(**{"score": "score", "class": "class"}),
    "class_weights": _class_weights,
    "waiting_scale": _between(1, 1e9, numbers.number, "a number of days, at least 1"),
    "date_order": _one_of(dmy="dmy", mdy="mdy"),
    "days_from": _between(0, 1, numbers.whole, "0 or 1"),
    "decimal": _one_of(point=".", comma=","),
    "encoding": _encoding,
}


def start_date(cell: Cell, order: str | None) -> datetime.date:
    found = dates.date(cell, dates.DateStyle(order))
    if found is None or found.year >= 9990:
        raise refusal(cell, "a date such as 2027-01-04")
    return found


def parse_keywords(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of `Options` that the keywords set."""
    for name in keywords.keys() - Keywords.__annotations__:
        raise TypeError(f"load_tables() got an unexpected keyword argument {name!r}")
    parsed: dict[str, Any] = {}
    faults = []
    parsers: dict[str, Callable[[Any], object]] = {**PARSERS}
    parsers["start_date"] = lambda cell: start_date(cell, parsed.get("date_order"))
    for name, parse in parsers.items():
        try:
            if keywords.get(name) is not None:
                parsed[name] = parse(keywords[name])
        except UnreadableError as error:
            flag = name.removesuffix("s") if name in ("columns", "sheets") else name.replace("_", "-")
            faults.append(Fault(str(error), f"--{flag}", kind=error.kind))
    if faults:
        raise InputError(faults)
    return parsed
