"""Numbers, lengths of time and yes or no, as people write them."""

import datetime
import math
import re
from collections.abc import Iterable

from orsched.files.tables.cells import AmbiguousError, Ask, Cell, UnreadableError, as_text, attempt, folded
from orsched.files.tables.vocabulary import NO, UNITS, YES
from orsched.model.clock import DAY
from orsched.model.values import shown

_HOURS, _MINUTES, _SECONDS = ("|".join(UNITS[unit].split()) for unit in ("hours", "minutes", "seconds"))
MINUTES_IN = {"seconds": 1 / 60, "minutes": 1, "hours": 60}
_SPELT_LENGTH = re.compile(rf"(?:([\d.,]+) ?(?:{_HOURS})\.? ?)?(?:([\d.,]+) ?({_MINUTES}|m|')?\.?)?")
_EITHER_MARK = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
# A workbook keeps 24:00 as day 1 of its calendar, which starts in 1900 or in 1904.
WHOLE_DAY = datetime.date(1900, 1, 1), datetime.date(1904, 1, 2)


def refusal(cell: Cell, wanted: str) -> UnreadableError:
    return UnreadableError(f"must be {wanted}, not {shown(as_text(cell))}")


def _with_mark(text: str, mark: str) -> float | None:
    group = "," if mark == "." else "."
    digits = rf"(\d+|[1-9]\d{{0,2}}([{group} '’]\d{{3}})+)"
    if not re.fullmatch(rf"[-+]?({digits}([{mark}]\d*)?|[{mark}]\d+)(e[-+]?\d+)?", text):
        return None
    return float(re.sub(f"[{group} '’]", "", text).replace(mark, "."))


def decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The mark that the cells prove to be their decimal one, as 1,5 does and 1,500 doesn't."""
    marks: set[str] = set()
    for text in {cell for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell)}:
        readable = [mark for mark in ".," if _with_mark(text, mark) is not None]
        marks.update(readable if len(readable) == 1 else ())
    return marks.pop() if len(marks) == 1 else None


def number(cell: Cell, mark: str | None = ".") -> float:
    """`mark` settles a number such as 1,234; any other is read by its own form."""
    value = cell if isinstance(cell, int | float) and not isinstance(cell, bool) else None
    if isinstance(cell, str):
        text = folded(cell).replace("−", "-")
        if mark is None and _EITHER_MARK.fullmatch(text):
            readings = " or ".join(f"{_with_mark(text, each):g}" for each in ".,")
            raise AmbiguousError(
                f"{cell!r} could be {readings}; give --decimal point or --decimal comma",
                Ask("decimal", ("point", "comma")),
            )
        tried = (_with_mark(text, each) for each in (",." if mark == "," else ".,"))
        value = next((each for each in tried if each is not None), None)
    if value is None or not math.isfinite(value):
        raise refusal(cell, "a number")
    return int(value) if value == int(value) and abs(value) < 1e15 else value


def is_number(cell: Cell) -> bool:
    return attempt(number, cell) is not None


def whole(cell: Cell, mark: str | None = ".") -> int:
    value = number(cell, mark)
    if not isinstance(value, int):
        raise refusal(cell, "a whole number")
    return value


def days(cell: Cell, mark: str | None = ".") -> float:
    """A number of days or nights, with or without that word."""
    count, _, unit = as_text(cell).rpartition(" ")
    return number(count if count and folded(unit) in UNITS["days"].split() else cell, mark)


def minutes(cell: Cell, unit: float = 1, mark: str | None = ".") -> float:
    """A length of time. `unit` is the minutes in 1 of a bare number."""
    if cell in WHOLE_DAY:
        return DAY
    if isinstance(cell, datetime.time):
        cell = datetime.timedelta(
            hours=cell.hour, minutes=cell.minute, seconds=cell.second + cell.microsecond / 1e6
        )
    if isinstance(cell, datetime.timedelta):
        return round(cell.total_seconds()) / 60
    if is_number(cell):
        return number(cell, mark) * unit
    text = folded(cell) if isinstance(cell, str) else ""
    if clock := re.fullmatch(rf"(\d{{1,4}}):([0-5]\d)(?::([0-5]\d))? ?(?:{_HOURS})?", text):
        return 60 * int(clock[1]) + int(clock[2]) + int(clock[3] or 0) / 60
    if seconds := re.fullmatch(rf"([\d.,]+) ?(?:{_SECONDS})\.?", text):
        return number(seconds[1], mark) / 60
    if (spelt := _SPELT_LENGTH.fullmatch(text)) and (spelt[1] or spelt[3]):
        return 60 * number(spelt[1] or 0, mark) + number(spelt[2] or 0, mark)
    raise refusal(cell, "a length of time such as 90 or 1:30")


def with_colon(cell: Cell, header: str) -> Cell:
    """A length such as 0130 under `hhmm`, or 1.30 under `h.mm`, as 1:30. Any other cell stays."""
    form = re.search(r"(?i)(?<![a-z])h?h([.,]?)mm(?![a-z])", header)
    if not form or (value := attempt(number, cell)) is None or value < 0:
        return cell
    digits = round(value * 100 if form[1] else value, 6)
    return f"{digits // 100:.0f}:{digits % 100:02g}"


def rounded_up(value: float) -> int:
    # 1.1 hours are 66.00000000000001 minutes, and 1.6667 hours are meant to be 100.
    return math.ceil(round(min(max(value, -1e15), 1e15), 2))


def flag(cell: Cell) -> bool:
    word = as_text(whole(cell)) if is_number(cell) else folded(as_text(cell)).rstrip(".")
    if word not in (*YES.split(), *NO.split()):
        raise refusal(cell, "yes or no")
    return word in YES.split()


def is_flag(cell: Cell) -> bool:
    return attempt(flag, cell) is not None
