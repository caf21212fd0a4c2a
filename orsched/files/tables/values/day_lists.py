"""One day or several in a cell: dates, weekdays and day numbers, in lists and ranges."""

import datetime
import re
from contextlib import suppress

from attrs import frozen

from orsched.files.tables.cells import AmbiguousError, Cell, UnreadableError, as_text
from orsched.files.tables.rule_words import AND, RANGE_FROM, RANGE_TO
from orsched.files.tables.values import dates, numbers
from orsched.files.tables.values.dates import DateStyle
from orsched.model.validation import MAX_DAYS

_AND, _FROM, _TO = ("|".join(words.split()) for words in (AND, RANGE_FROM, RANGE_TO))
_OPENING = re.compile(rf"^(?:{_FROM}) (?=.* (?:{_TO}) )", re.IGNORECASE)
# A bare hyphen makes a range between weekdays, or between dates that have none of their own.
_RANGE = re.compile(rf" (?:{_TO}|-) | ?[–—] ?", re.IGNORECASE)
_HYPHENATED = re.compile(r"[^\d-]+-[^\d-]+|\d+[/. ][^-:]+-\d+[/. ][^-:]+")
_LIST = re.compile(rf", ?(?! ?\d{{4}}(?![-/.\d]))| (?:{_AND}|[&+/]) ", re.IGNORECASE)
_RUN = rf"\d\d?(?:st|nd|rd|th|\.)?(?: ?(?:[-–,&]|{_TO}|{_AND}) ?\d\d?(?:st|nd|rd|th|\.)?)+"
_MONTH, _YEAR = r"(?:de |of )?(?P<month>[^\W\d]{3,})\.?", r"(?:,? (?:de )?(?P<year>\d{4}))?"
_ONE_MONTH = (
    re.compile(rf"(?P<run>{_RUN}) {_MONTH}{_YEAR}", re.IGNORECASE),
    re.compile(rf"{_MONTH} (?P<run>{_RUN}){_YEAR}", re.IGNORECASE),
)


@frozen
class Weekday:
    number: int


Day = datetime.date | Weekday | int


def day_of(cell: Cell, style: DateStyle) -> Day:
    if (weekday := dates.weekday(cell)) is not None:
        return Weekday(weekday)
    if (date := dates.date(cell, style)) is not None:
        return date
    with suppress(UnreadableError):
        return numbers.whole(as_text(cell).lower().removeprefix("day "))
    raise numbers.refusal(cell, "a date, a weekday or a day number")


def days_of(cell: Cell, style: DateStyle) -> list[Day]:
    """One day, or several: `Mon, Wed`, `Mon-Fri`, `2027-01-04 to 2027-01-06`, `4-6 Jan`."""
    if not isinstance(cell, str) or dates.weekday(cell) is not None:
        return [day_of(cell, style)]
    text = _spelt_out(_OPENING.sub("", cell), style)
    if re.fullmatch(r"\d+(, ?\d+)+|[^\d,]+(,[^\d,]+)+", text):
        text = text.replace(",", ";")
    if len(parts := [part.strip() for part in text.split(";")]) > 1:
        return [day for part in parts if part for day in days_of(part, style)]
    try:
        return _range(text, style)
    except AmbiguousError:
        raise
    except UnreadableError:
        # The lines of a cell arrive with spaces between them.
        parts = text.split() if re.fullmatch(r"(\d+[-/.]\d+[-/.]\d+( |$))+", text) else _LIST.split(text)
        days = [day for part in parts if part for day in days_of(part, style)] if len(parts) > 1 else []
        # In "Mon, 4 Jan, Tue, 5 Jan" the weekdays are no days of their own.
        if len(set(map(type, days))) != 1:
            raise
        return days


def names_several(cell: Cell, style: DateStyle) -> bool:
    """Whether what could pass for one date is a run of days in a month."""
    return isinstance(cell, str) and _spelt_out(cell, style) != cell


def _spelt_out(text: str, style: DateStyle) -> str:
    """`11-13 Jan` as `11 Jan to 13 Jan`, lest it pass for 11 January 2013."""
    found = _ONE_MONTH[0].fullmatch(text) or _ONE_MONTH[1].fullmatch(text)
    if not found or _is_short_year(text, style):
        return text
    pieces = []
    for joint, day in re.findall(r"(\D*)(\d+)(?:st|nd|rd|th|\.)?", found["run"]):
        is_range = re.fullmatch(f"[-–]|{_TO}", joint.strip().lower())
        pieces += [" to " if is_range else "; ", f"{day} {found['month']} {found['year'] or ''}".strip()]
    return "".join(pieces[1:])


def _is_short_year(text: str, style: DateStyle) -> bool:
    """`Jan 13, 27` is one date in a plan of 2027, and two in any other."""
    found = re.fullmatch(r"\D+\d+\w*, ?(\d\d)", text)
    return found is not None and (style.near is None or int(found[1]) == style.near.year % 100)


def _range(text: str, style: DateStyle) -> list[Day]:
    ends = _RANGE.split(text)
    if len(ends) == 1 and _HYPHENATED.fullmatch(text):
        ends = text.split("-")
    if len(ends) != 2:
        return [day_of(text, style)]
    match [day_of(end.strip(), style) for end in ends]:
        case [Weekday(first), Weekday(last)]:
            return [Weekday((first + k) % 7) for k in range((last - first) % 7 + 1)]
        case [datetime.date() as start, datetime.date() as end] if 0 <= (end - start).days <= MAX_DAYS:
            return [start + datetime.timedelta(days=k) for k in range((end - start).days + 1)]
        case [int(first), int(last)] if 0 <= last - first <= MAX_DAYS:
            return list(range(first, last + 1))
    raise numbers.refusal(text, "a range from an earlier day to a later one, within a year")
