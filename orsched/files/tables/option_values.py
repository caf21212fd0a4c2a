"""Parses the value of each option, be it a keyword, the command line's text or a cell of Settings."""

import datetime
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any
from zoneinfo import ZoneInfo

from orsched.files.table_options import TABLE_OPTIONS
from orsched.files.tables.cells import Cell, UnreadableError, as_text, squeezed
from orsched.files.tables.detail_words import DETAILS
from orsched.files.tables.structure.headers import stated_unit
from orsched.files.tables.values import dates, numbers
from orsched.files.tables.values.numbers import refusal
from orsched.files.tables.vocabulary import HEADERS
from orsched.model.clock import DAY
from orsched.model.errors import InputError
from orsched.model.validation import MAX_DAYS
from orsched.model.values import MAX_WHOLE, suggestion

AS_WRITTEN = "as-written"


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
    by_word = {squeezed(word): meaning for word, meaning in meanings.items()}

    def parse(cell: Cell) -> object:
        if (word := squeezed(as_text(cell))) not in by_word:
            raise refusal(cell, " or ".join(meanings))
        return by_word[word]

    return parse


def _whole_minutes(cell: Cell) -> int:
    return numbers.rounded_up(numbers.minutes(cell))


def _duration_unit(cell: Cell) -> float:
    if not any(map(str.isdigit, as_text(cell))):
        unit = {**numbers.MINUTES_IN, "days": DAY}.get(stated_unit(as_text(cell)) or "")
    else:
        unit = numbers.whole(numbers.minutes(cell))
    if not unit or not 0 < unit <= DAY:
        raise refusal(cell, "seconds, minutes, hours, or the minutes in one slot, such as 15")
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


def key_value_pairs(given: Any, form: str, *, bare: bool = False) -> list[tuple[str, str]]:
    """With `bare`, a text with no = is a value with no key. A row of Settings has ; between its pairs."""
    if isinstance(given, Mapping):
        items = ((key, v if isinstance(v, list | tuple | set) else [v]) for key, v in given.items())
        return [(str(key), as_text(value)) for key, values in items for value in values]
    texts = map(as_text, given) if isinstance(given, list | tuple) else as_text(given).split(";")
    pairs = []
    for text in filter(str.strip, texts):
        key, sign, value = text.partition("=")
        if not sign and not bare:
            raise refusal(text, form)
        pairs.append((key.strip(), value) if sign else ("", text))
    return pairs


def _filters(given: Any) -> dict[str, list[str]]:
    filters: dict[str, list[str]] = {}
    for header, value in key_value_pairs(given, "HEADER=VALUE"):
        filters.setdefault(header, []).append(value.strip())
    return filters


def _statuses(given: Any) -> dict[str, object]:
    action = _one_of(plan="plan", keep="plan", skip="skip", optional="optional")
    # The status itself may have a = in it.
    parts = (
        f"{key}={value}".rpartition("=")
        for key, value in key_value_pairs(given, "STATUS=plan or STATUS=skip")
    )
    return {status_key(status): action(word) for status, _, word in parts}


def status_key(status: str) -> str:
    return squeezed(status) or status.strip()


def _details(given: Any) -> dict[str, str]:
    return {
        label or header.strip(): header.strip()
        for label, header in key_value_pairs(given, "HEADER", bare=True)
    }


def _default_durations(given: Any) -> dict[str, int]:
    read = _between(1, DAY, _whole_minutes, "1 to 1,440 minutes, as in 60 or Urology=45")
    texts = given if isinstance(given, Mapping | list | tuple) else [given]
    if not isinstance(texts, Mapping):
        texts = [part for text in texts for part in re.split(r";|(?<=\d), ?(?=[^,=]+=)", as_text(text))]
    return {
        name: read(minutes.strip()) for name, minutes in key_value_pairs(texts, "NAME=MINUTES", bare=True)
    }


def _switch(cell: Cell) -> bool:
    return cell if isinstance(cell, bool) else numbers.flag(cell)


def _columns(pairs: Any) -> Mapping[str, str]:
    known = [
        name for table, fields in HEADERS.items() for each in fields for name in (each, f"{table}.{each}")
    ]
    given: dict[str, str] = {}
    for key, header in key_value_pairs(pairs, "FIELD=HEADER"):
        again = key.lower() == "needs" and header and given.get("needs")
        given[f"needs{len(given) + 10}" if again else key.lower()] = header
    for key in (key for key in given if re.sub(r"(?<=^needs)\d+$", "", key) not in known):
        hint = suggestion(key, known) or f"; those of patients are {', '.join(HEADERS['patients'])}"
        if key.replace("_", " ") in ("name", *DETAILS):
            hint = f'; to print a column, give --detail "{key.replace("_", " ")}={given[key]}"'
        raise UnreadableError(f"unknown field {key!r}{hint}", "unknown_field")
    return given


def _time_zone(cell: Cell) -> datetime.tzinfo | str:
    if squeezed(text := as_text(cell)) == squeezed(AS_WRITTEN):
        return AS_WRITTEN
    with suppress(ValueError):
        offset = re.sub("(?i)^(utc|gmt)", "", text) or "Z"
        if zone := datetime.time.fromisoformat(f"00:00{offset}").tzinfo:
            return zone
    try:
        return ZoneInfo(text)
    except (LookupError, ValueError, OSError):
        raise refusal(
            cell, f"an offset such as +01:00, a zone that this computer knows, or {AS_WRITTEN}"
        ) from None


def _headers(given: Any) -> tuple[str, ...]:
    texts = map(as_text, given) if isinstance(given, list | tuple) else as_text(given).split(";")
    return tuple(filter(None, map(str.strip, texts)))


def _sheets(given: Any) -> Mapping[str, str]:
    table = _one_of(**{name: name for name in HEADERS})
    return {str(table(key)): sheet for key, sheet in key_value_pairs(given, "TABLE=SHEET")}


_TURNOVER = _between(0, DAY, _whole_minutes, "minutes from 0 to 1,440")
_OPENING = _between(0, DAY - 1, dates.clock, "a time such as 08:00")
# These are read last, by `calendar_date`, because they depend on the date order.
DATES = "start_date", "census_date"
PARSERS: dict[str, Callable[[Any], object]] = {
    **{name: _switch for name, option in TABLE_OPTIONS.items() if option.takes == "boolean"},
    **{
        name: _one_of(**{w: w for w in option.one_of})
        for name, option in TABLE_OPTIONS.items()
        if option.one_of
    },
    "columns": _columns,
    "sheets": _sheets,
    "days": _between(1, MAX_DAYS, numbers.whole, f"a number of days from 1 to {MAX_DAYS}"),
    "turnover": lambda value: tuple(map(_TURNOVER, _items(value, 2))),
    "between_blocks": _between(0, MAX_WHOLE, _whole_minutes, "minutes, 0 or more"),
    "block_start": lambda value: tuple(map(_OPENING, _items(value, 2))),
    "block_minutes": _between(25, 2 * DAY, _whole_minutes, "25 minutes to 48 hours, such as 480 or 8h"),
    "duration_unit": _duration_unit,
    "class_weights": _class_weights,
    "waiting_scale": _between(1, 1e9, numbers.number, "a number of days, at least 1"),
    "day_costs": _switch,
    "days_from": _between(0, 1, numbers.whole, "0 or 1"),
    "decimal": _one_of(point=".", comma=","),
    "encoding": _encoding,
    "only": _filters,
    "skip": _filters,
    "statuses": _statuses,
    "details": _details,
    "default_durations": _default_durations,
    "due_window": _between(0, 3650, numbers.whole, "a number of days, 0 or more"),
    # The days are read with the blocks, since they depend on the start date.
    "closed": lambda days: "; ".join(map(as_text, days)) if isinstance(days, list | tuple) else days,
    "rota_week": as_text,
    "through_breaks": _between(0, 240, _whole_minutes, "minutes from 0 to 240"),
    "ignore": _headers,
    "monday_is": _between(0, 2, numbers.whole, "0, 1 or 2"),
    "time_zone": _time_zone,
}


def calendar_date(cell: Cell, order: str | None) -> datetime.date:
    found = dates.date(cell, dates.DateStyle(order))
    if found is None or found.year >= 9990:
        raise refusal(cell, "a date such as 2027-01-04")
    return found


def parse_keywords(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of `TableOptions` that the keywords set."""
    for name in keywords.keys() - TABLE_OPTIONS.keys():
        raise TypeError(f"load_tables() got an unexpected keyword argument {name!r}")
    parsed: dict[str, Any] = {}
    faults = []
    parsers: dict[str, Callable[[Any], object]] = {**PARSERS}
    parsers |= dict.fromkeys(DATES, lambda cell: calendar_date(cell, parsed.get("date_order")))
    for name, parse in parsers.items():
        try:
            if keywords.get(name) is not None:
                parsed[name] = parse(keywords[name])
        except UnreadableError as error:
            faults.append(error.fault(TABLE_OPTIONS[name].flag))
    if faults:
        raise InputError(faults)
    return parsed
