"""Checks of single values. Each returns what is wrong with the value, or None."""

import datetime
import difflib
import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

from orsched.model.errors import Fault, InputError, Path

Check = Callable[[object], str | None]

# Keeps every sum of minutes or beds inside a 32-bit integer.
MAX_WHOLE = 1_000_000
MAX_NUMBER = 1e9


def shown(value: object) -> str:
    if isinstance(value, tuple | list | dict):
        return "an object" if isinstance(value, dict) else "a list"
    if isinstance(value, int) and abs(value) > 10**40:
        return "a number of over 40 digits"
    text = ascii(value) if isinstance(value, str) and not value.isprintable() else repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def suggestion(word: str, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(word, list(known)[:500], n=1)
    return f"; did you mean {close[0]!r}?" if close else ""


def any_text(value: object) -> str | None:
    # Lone surrogates are legal in JSON but can't be written back as UTF-8.
    if isinstance(value, str) and (value.isascii() or not re.search("[\ud800-\udfff]", value)):
        return None
    return f"must be text, not {shown(value)}"


def text(value: object) -> str | None:
    return "must not be empty" if value == "" else any_text(value)


def note(value: object) -> str | None:
    if not isinstance(value, str):
        return f"must be text, or an object with text and kind, not {shown(value)}"
    return text(value) or text(getattr(value, "kind", "other"))


def flag(value: object) -> str | None:
    return None if isinstance(value, bool) else f"must be true or false, not {shown(value)}"


def one_of(*words: str) -> Check:
    def check(value: object) -> str | None:
        if isinstance(value, str) and value in words:
            return None
        return f"must be {' or '.join(words)}, not {shown(value)}"

    return check


def labelled(item: Check, items: str) -> Check:
    def check(value: object) -> str | None:
        if not isinstance(value, Mapping):
            return f"must be an object of labels and {items}, not {shown(value)}"
        wrong = (f"{shown(key)} {cause}" for key, one in value.items() if (cause := text(key) or item(one)))
        return "; ".join(wrong) or None

    return check


labelled_text = labelled(any_text, "text")


def parsed_date(value: object) -> object:
    """The date that ISO text stands for. Anything else comes back as it is, for `date` to refuse."""
    with suppress(ValueError):
        if isinstance(value, str):
            return datetime.date.fromisoformat(value)
    return value


def date(value: object) -> str | None:
    if type(value) is datetime.date and value.year < 9990:
        return None
    return f"must be a date such as 2027-01-04, not {shown(value)}"


def number(value: object) -> str | None:
    if isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value <= MAX_NUMBER:
        return None
    return f"must be a number from 0 to {MAX_NUMBER:,.0f}, not {shown(value)}"


def at_least_one(value: Any) -> str | None:
    return f"must be a number from 1, not {shown(value)}" if number(value) or value < 1 else None


def seconds(value: object) -> str | None:
    if isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value < math.inf:
        return None
    return f"must be a number of seconds, 0 or more, not {shown(value)}"


def whole(least: int = 0, most: int = MAX_WHOLE) -> Check:
    def check(value: object) -> str | None:
        if type(value) is int and least <= value <= most:
            return None
        return f"must be a whole number from {least} to {most:,}, not {shown(value)}"

    return check


def clock(*, closing: bool = False) -> Check:
    pattern = re.compile(r"([01]?[0-9]|2[0-3]):[0-5][0-9]" + ("|24:00" if closing else ""))

    def check(value: object) -> str | None:
        if isinstance(value, str) and pattern.fullmatch(value):
            return None
        return f'must be a time such as "08:30", not {shown(value)}'

    return check


def list_of(item: Check) -> Check:
    def check(value: object) -> str | None:
        if not isinstance(value, tuple | list):
            return f"must be a list, not {shown(value)}"
        wrong = [f"item {k} {cause}" for k, entry in enumerate(value) if (cause := item(entry))]
        return "; ".join(wrong[:10]) or None

    return check


def chances(*, may_start_late: bool = False) -> Check:
    """By night. Who `may_start_late` has no chance until they come, say from intensive care."""

    def chance(value: Any) -> str | None:
        if not number(value) and value <= 1 and abs(100 * value - round(100 * value)) < 1e-7:
            return None
        return f"must be a chance from 0 to 1 in hundredths, such as 0.35, not {shown(value)}"

    def check(value: Any) -> str | None:
        if cause := list_of(chance)(value):
            return cause
        first = next((k for k, item in enumerate(value) if item), 0) * may_start_late
        rises = (k for k in range(first + 1, len(value)) if value[k] > value[k - 1] + 1e-7)
        if k := next(rises, 0):
            return (
                f"rises from {value[k - 1]} to {value[k]} at item {k}, but a chance of still being in can't"
            )
        return None

    return check


def per_day(days: int | None) -> Check:
    """One whole number, or one for each of `days` days (any number of days if that is unknown)."""
    count = whole()

    def check(value: object) -> str | None:
        if not isinstance(value, tuple | list):
            return count(value)
        if days is not None and len(value) != days:
            return f"needs one number, or one for each of the {days} days; it has {len(value)}"
        return list_of(count)(value)

    return check


def optional(check: Check) -> Check:
    return lambda value: None if value is None else check(value)


def require(value: Any, check: Check) -> Any:
    """The value, if it passes."""
    if cause := check(value):
        raise InputError(cause, "bad_value")
    return value


def refused(path: Path, value: object, cause: str) -> Fault:
    return Fault.at(path, "is missing", "missing") if value is None else Fault.at(path, cause, "bad_value")


def field_faults(item: object, path: Path, checks: Mapping[str, Check]) -> Iterator[Fault]:
    for name, check in checks.items():
        value = getattr(item, name)
        if cause := check(value):
            yield refused((*path, name), value, cause)
