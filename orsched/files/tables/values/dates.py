"""Dates, weekdays and times of day, as people write them."""

import datetime
import re
import statistics
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import lru_cache

from attrs import frozen

from orsched.files.tables.cells import AmbiguousError, Ask, Cell, UnreadableError, as_text, folded, squeezed
from orsched.files.tables.values.numbers import WHOLE_DAY, is_number, minutes, number, refusal
from orsched.files.tables.vocabulary import HALF_DAYS, MONTHS, SHORT_WEEKDAYS, WEEKDAYS
from orsched.model.clock import DAY

_TIME_OF_DAY = re.compile(r"(?<=\d)[ t,]+(\d{1,2}:\d\d(?::\d\d)?(?: ?[ap]m)?)(?:\.\d+)?(?:z| ?[-+][\d:]+)?$")
_NUMERIC = re.compile(r"(\d{1,2}) ?([-/.]) ?(\d{1,2})(?: ?\2 ?(\d{4}|\d\d)|(?<=\d)\.?)")
_TWO_LETTERS = re.compile(r"\b[A-Za-z]{2}\b")
_CLOCK = re.compile(r"(\d{1,2})(?:(?:[:.]| ?h ?|)([0-5]\d)(?::00)?)? ?(?:([ap])\.?m\.?|h|uhr)?")
# Spreadsheets count days from here; the numbers in this range are the years 1954 to 2119.
_EPOCH, _SERIALS = datetime.date(1899, 12, 30), range(20_000, 80_000)
LONGEST_WAIT = 20 * 365
LONGEST_OVERNIGHT = 16 * 60


@frozen
class DateStyle:
    order: str | None = None
    near: datetime.date | None = None  # settles the year of a date that has none


def _named(word: str, names: tuple[str, ...]) -> int | None:
    fits = [
        k
        for k, spellings in enumerate(names)
        if any(name == word or (len(word) > 2 and name.startswith(word)) for name in spellings.split())
    ]
    return fits[0] if len(fits) == 1 else None


def weekday(cell: Cell) -> int | None:
    if not isinstance(cell, str):
        return None
    word = squeezed(cell)
    # "Mondays", "montags", "sabados"
    return _named(word.removesuffix("s") if len(word) > 5 else word, WEEKDAYS)


def spelt_weekdays(cells: Sequence[Cell]) -> list[Cell]:
    """The cells with days such as `ma` written out: it is Monday beside `wo`, and Tuesday beside `lu`."""
    used = {word.lower() for cell in cells if type(cell) is str for word in _TWO_LETTERS.findall(cell)}
    used &= set(" ".join(SHORT_WEEKDAYS).split())
    readings = [week.split() for week in SHORT_WEEKDAYS if used <= set(week.split())]
    days = {word: {week.index(word) for week in readings} for word in used}
    if all(weekday(word) is not None for word in used) or any(len(each) != 1 for each in days.values()):
        return list(cells)
    names = {word: WEEKDAYS[min(each)].split()[0] for word, each in days.items()}
    return [
        _TWO_LETTERS.sub(lambda word: names.get(word[0].lower(), word[0]), cell)
        if type(cell) is str
        else cell
        for cell in cells
    ]


def _date_text(cell: str) -> str:
    """Without the weekday before the date and the time after it."""
    text = _TIME_OF_DAY.sub("", folded(cell))
    first = re.match(r"([a-z-]+)[., ]+(?=\w)", text)
    # "Mar 5 2027" starts with a month, and "mar 5 gen 2027" with an Italian Tuesday.
    if first and weekday(first[1]) is not None and not re.fullmatch(r"mar\w*\W+\d+\w*(\W+\d{4})?", text):
        return text[first.end() :]
    return text


def date_orders(cells: Iterable[Cell]) -> dict[str, str]:
    """The orders that the cells prove, each with a date that proves it."""
    proven: dict[str, str] = {}
    for cell in dict.fromkeys(cells):
        for part in (
            re.split(r"[;,\s–]+|(?<=/\d)-|(?<=/\d\d)-|(?<=/\d{4})-", cell) if isinstance(cell, str) else ()
        ):
            if (date := _NUMERIC.fullmatch(part)) and (int(date[1]) > 12) != (int(date[3]) > 12):
                proven.setdefault("dmy" if int(date[1]) > 12 else "mdy", part)
    return proven


@lru_cache(maxsize=4096, typed=True)  # a long list has few different dates
def date(cell: Cell, style: DateStyle) -> datetime.date | None:
    """The date in the cell, or None if it doesn't have the form of one."""
    if isinstance(cell, datetime.date):
        return datetime.date(cell.year, cell.month, cell.day)
    if is_number(cell) and int(number(cell)) in _SERIALS:
        return _EPOCH + datetime.timedelta(days=int(number(cell)))
    text = _date_text(as_text(cell))
    if iso := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)|((?:19|20)\d\d)(\d\d)(\d\d)", text):
        year, month, day = filter(None, iso.groups())
        return _built(cell, year, int(month), int(day), style)
    if (numeric := _NUMERIC.fullmatch(text)) and not is_number(cell):
        first, second = int(numeric[1]), int(numeric[3])
        # No country writes the month first with dots.
        order = style.order or ("dmy" if numeric[2] == "." or first == second else None)
        if order is None and max(first, second) <= 12:
            readings = (
                f"{d} {MONTHS[m - 1].split()[0].title()}" for d, m in ((first, second), (second, first))
            )
            cause = f"{cell!r} could be {' or '.join(readings)}, and no other date settles it"
            raise AmbiguousError(
                f"{cause}; give --date-order dmy or --date-order mdy", Ask("date_order", ("dmy", "mdy"))
            )
        day_first = order == "dmy" if order else first > 12
        return _built(cell, numeric[4], *((second, first) if day_first else (first, second)), style)
    parts = re.findall(r"[a-z]+|\d+", re.sub(r"(?<=\d)(st|nd|rd|th|er)\b|\b(de|of)\b", "", text))
    figures = [part for part in parts if part.isdigit()]
    months = [_named(part, MONTHS) for part in parts if not part.isdigit()]
    if len(parts) == 3 and all(part.isdigit() and len(part) < 3 for part in parts[:2]):
        return None  # "Mon 18-20 Jan" is no day of 2020
    if len(months) == 1 and months[0] is not None and len(figures) in (1, 2) and max(map(len, figures)) < 5:
        day, *years = sorted(figures, key=lambda figure: len(figure) > 2)
        return _built(cell, years[0] if years else None, months[0] + 1, int(day), style)
    return None


def _built(cell: Cell, year: str | None, month: int, day: int, style: DateStyle) -> datetime.date:
    if year is not None:
        full = int(year) if len(year) > 2 else int(year) + (2000 if int(year) < 80 else 1900)
    elif style.near is None:
        raise AmbiguousError(f"{cell!r} has no year; write it, or give --start-date", Ask("start_date"))
    else:
        full = style.near.year + round((style.near.month - month) / 12)
    try:
        return datetime.date(full, month, day)
    except ValueError:
        read_as = {"dmy": " with the day first", "mdy": " with the month first"}.get(style.order or "", "")
        raise UnreadableError(f"{cell!r} is no date{read_as}") from None


def looks_dated(cell: Cell) -> bool:
    """Whether the cell has a date or a weekday in it, in whichever order."""
    if weekday(cell) is not None or re.search(r"\d[-/]\d+[-/]\d|\d\.\d+\.\d", as_text(cell)):
        return True
    try:
        return date(cell, DateStyle()) is not None
    except UnreadableError as error:
        return isinstance(error, AmbiguousError)


def is_placeholder(cell: Cell, style: DateStyle) -> bool:
    """Whether a date stands for "none", as 01/01/1900, 31/12/9999 and 00/00/0000 do on a waiting list."""
    if cell == datetime.time() or re.fullmatch(r"0+[-/.]0[01]?[-/.](0+|1900)( [0:]+)?|0{8}", as_text(cell)):
        return True
    with suppress(UnreadableError):
        found = date(cell, DateStyle(style.order or "dmy", style.near))
        if found and style.near:
            return abs((found - style.near).days) > LONGEST_WAIT
        return found is not None and not 1970 < found.year < 2099
    return False


def clock(cell: Cell) -> int:
    """A time of day, in minutes from midnight."""
    if cell in WHOLE_DAY:
        return DAY
    if isinstance(cell, datetime.datetime):
        cell = cell.time()
    if isinstance(cell, datetime.time | datetime.timedelta) and minutes(cell) <= DAY:
        return round(minutes(cell))
    text = folded(as_text(cell))
    # A time cell that lost its format is a fraction of a day.
    if (isinstance(cell, float) and 0 < cell < 1) or re.fullmatch(r"0[.,](\d|\d{3,}|25|75)", text):
        return round(DAY * number(cell))
    stamp = _TIME_OF_DAY.search(text)
    if not isinstance(cell, float) and (time := _CLOCK.fullmatch(stamp[1] if stamp else text)):
        hour = int(time[1]) % 12 + (12 if time[3] == "p" else 0) if time[3] else int(time[1])
        if (value := 60 * hour + int(time[2] or 0)) <= DAY:
            return value
    raise refusal(cell, "a time such as 08:30")


def half_day(cell: Cell) -> int | None:
    """0 for a word such as `AM`, and 1 for one such as `afternoon`."""
    word = squeezed(as_text(cell))
    return next((half for half, names in enumerate(HALF_DAYS) if word in names.split()), None)


def is_timestamp(cell: Cell) -> bool:
    """Whether the cell has a date and a time, other than the midnight that exports add to a bare date."""
    stamp = _TIME_OF_DAY.search(folded(as_text(cell)))
    return stamp is not None and not re.fullmatch("[0:]+|12:00(:00)? ?am", stamp[1])


def are_times_of_day(cells: Sequence[Cell]) -> bool:
    """Whether cells such as 09:20 and 11:00 lie in working hours, which few operations last."""
    times = []
    for cell in cells:
        if isinstance(cell, datetime.datetime) or is_timestamp(cell):
            return True
        with suppress(UnreadableError):
            if ":" in as_text(cell):
                times.append(clock(cell))
    return 2 * len(times) > len(cells) and statistics.median(times) >= 7 * 60


def opening(cell: Cell) -> int:
    """A time of day, or the first of `08:00-13:00`."""
    return (clock_range(cell) or [clock(cell)])[0]


def clock_range(cell: Cell) -> tuple[int, int] | None:
    """Both ends of `08:00-13:00`."""
    ends = re.split(r" ?(?:[-–—]|to) ?", cell) if isinstance(cell, str) and not is_timestamp(cell) else ()
    return (clock(ends[0]), clock(ends[1])) if len(ends) == 2 else None
