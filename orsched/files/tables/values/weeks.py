"""What a cell says of the weeks in which a session is held."""

import calendar
import datetime
import re
from typing import NamedTuple

from orsched.files.tables.cells import Cell, as_text, folded, is_nothing, words
from orsched.files.tables.rule_words import AND, ANY
from orsched.files.tables.values import choices
from orsched.files.tables.vocabulary import EVERY_WEEK, FORTNIGHTLY, LAST, MONTH, PARITIES, UNITS, WEEK

_PADDING = {*UNITS["weeks"].split(), *WEEK.split(), *AND.split()}
_LETTERS = "abcd"
LONGEST_ROTA = 8
_ORDINAL = re.compile(r"([1-5]) ?(?:st|nd|rd|th|°|º)")
_EVERY = re.compile(r"(?:every )?([2-9]|1[0-3]) weekly|every ([2-9]|1[0-3]) (?:weeks|wks)")


class Every(NamedTuple):
    weeks: int


FORTNIGHT = Every(2)


class OfMonth(frozenset[int]):
    """Which of a month's Mondays, say: from 1, and -1 for the last."""

    def has(self, date: datetime.date) -> bool:
        is_last = date.day + 7 > calendar.monthrange(date.year, date.month)[1]
        return (date.day + 6) // 7 in self or (is_last and -1 in self)


# A set of texts holds labels, a date is the week's first, and None is every week.
Weeks = frozenset[str] | OfMonth | Every | datetime.date | None


def interval(cell: Cell) -> Every | None:
    """As in `fortnightly`, `4-weekly` and `every 3 weeks`."""
    if found := _EVERY.fullmatch(" ".join(words(as_text(cell)))):
        return Every(int(found[1] or found[2]))
    return FORTNIGHT if choices.is_among(cell, FORTNIGHTLY) else None


def tells_weeks(text: str, *, of_day: bool) -> bool:
    """Whether it does so with no header's help, as `fortnightly`, `1st and 3rd` and `weeks 1/3` do."""
    named = set(words(text)) & {*UNITS["weeks"].split(), "wk"} and week_labels(text)
    monthly = (of_day or len(words(text)) > 1) and of_month(text, "")  # "Lee (2nd)" may be a second surgeon
    return bool(interval(text) or monthly or named)


def names_month(text: str) -> bool:
    return not set(words(text)).isdisjoint(MONTH.split())


def of_month(cell: Cell, header: str) -> OfMonth:
    """As `2; 4` is under Week of month, and `1st and last` anywhere. Empty for any other cell."""
    parts = words(text := _ORDINAL.sub(r"\1", as_text(cell).lower()))
    last = [-1] * any(word in LAST.split() for word in parts)
    if not (last or names_month(f"{header} {text}") or _ORDINAL.search(as_text(cell).lower())):
        return OfMonth()
    mere = {*LAST.split(), *MONTH.split(), "of", "the", "each", "every"}
    rest = " ".join(word for word in re.findall(r"\d+ ?[-–] ?\d+|\w+", text) if folded(word) not in mere)
    if (labels := week_labels(rest or None)) is None:
        return OfMonth(last)
    return OfMonth([*map(int, labels), *last] if labels and labels <= {*"12345"} else ())


def week_labels(cell: Cell) -> frozenset[str] | None:
    """None for every week, and empty if the cell can't be read."""
    if is_nothing(cell) or choices.is_among(cell, f"{ANY}, {EVERY_WEEK}"):
        return None
    labels: set[str] = set()
    for part in re.findall(r"\d+ ?[-–] ?\d+|\d+|[^\W\d]+", folded(as_text(cell))):
        if ends := [int(end) for end in re.findall(r"\d+", part)]:
            if not 0 <= ends[0] <= ends[-1] <= 53:
                return frozenset()
            labels |= set(map(str, range(ends[0], ends[-1] + 1)))
        elif label := choices.meaning(part, PARITIES) or (part if part in list(_LETTERS) else None):
            labels.add(label)
        elif part not in _PADDING:
            return frozenset()
    return frozenset(labels)


def cycle_of(labels: set[str]) -> list[str]:
    """The weeks in order, with those between that have no session of their own."""
    if labels <= PARITIES.keys():
        return list(PARITIES)
    if labels <= set(_LETTERS):
        return list(_LETTERS[: max(2, _LETTERS.index(max(labels)) + 1)])
    if not all(map(str.isdigit, labels)):
        return sorted(labels)
    first, last = min(map(int, labels)), max(map(int, labels))
    weeks = range(min(first, 1), max(last, 2) + 1) if last <= LONGEST_ROTA else range(first, last + 1)
    return list(map(str, weeks))
