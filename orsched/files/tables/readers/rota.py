"""The days on which each row of sessions falls, in a rota of one week or of several."""

import datetime
import re
from contextlib import suppress

from attrs import frozen

from orsched.files.table_options import TableOptions
from orsched.files.tables.cells import Ask, Cell, UnreadableError, as_text, folded, is_nothing
from orsched.files.tables.readers.horizon import Horizon
from orsched.files.tables.rule_words import AND, ANY
from orsched.files.tables.structure.table import Table
from orsched.files.tables.values import choices, dates
from orsched.files.tables.values.day_lists import Weekday, days_of
from orsched.files.tables.vocabulary import EVERY_WEEK, PARITIES, UNITS, WEEK

_PADDING = {*UNITS["weeks"].split(), *WEEK.split(), *AND.split()}
_LETTERS = "abcd"
_LONGEST_ROTA = 8
WEEKLY = 1000  # the least breadth of a row that repeats

Weeks = frozenset[str] | datetime.date | None  # labels, the week's first date, or every week


@frozen
class Days:
    """Where a row falls, counted from the start of the plan."""

    positions: list[int]
    breadth: int  # a row that names fewer days is an exception to one that names more


class Rota:
    def __init__(self, table: Table, horizon: Horizon, options: TableOptions) -> None:
        self._horizon, self._cycle, self._first = horizon, list[str](), 0
        if not any(map(self._repeats, table.cells("day"))):
            table.heeded |= {table.columns.pop("week")} if "week" in table else set()
        named = [weeks for weeks in self._weeks(table) if isinstance(weeks, frozenset)]
        # "Week 1" or "Week 37" on every row is a title, not a rota.
        if named and (len(named) < len(table) or len(set(named)) > 1 or named[0] & {*"2345bcd", *PARITIES}):
            self._cycle = _cycle({label for labels in named for label in labels})
            self._place_start(table, options)
        elif named:
            table.note(f"Every row has the same {table.header('week')!r}, so each is held every week.")

    def days(self, table: Table) -> list[Days | None]:
        found: list[Days | None] = []
        rows = table.read("day", lambda cell: self._horizon.every(cell, table.name))
        for positions, cell, weeks in zip(rows, table.cells("day"), self._weeks(table), strict=True):
            if positions is None or not self._repeats(cell):
                found.append(None if positions is None else Days(positions, len(positions)))
            else:
                held = [day for day in positions if self._is_held(day, weeks)]
                found.append(Days(held, WEEKLY * (1 if weeks else 2) + len(positions)))
        return found

    def _repeats(self, cell: Cell) -> bool:
        with suppress(UnreadableError):
            return any(isinstance(day, Weekday) for day in days_of(cell, self._horizon.styles["blocks"]))
        return False

    def _weeks(self, table: Table) -> list[Weeks]:
        def read(cell: Cell) -> Weeks:
            undated = re.sub(r"(?i)^w/?[cb] ", "", cell) if isinstance(cell, str) else cell
            is_pair = re.fullmatch("[1-8] ?[-/] ?[1-8]", as_text(cell))  # weeks 1-4, not 1 April
            if (
                not is_pair
                and dates.looks_dated(undated)
                and (date := dates.date(undated, self._horizon.styles["blocks"]))
            ):
                return date
            if (labels := _labels(cell)) is None or labels:
                return labels
            fix = "or read no weeks with --column blocks.week="
            cause = f"must say which weeks, as in 1, 2, A, odd or all, not {as_text(cell)!r}; {fix}"
            raise UnreadableError(cause, ask=table.without("week"))

        return table.read("week", read)

    def _place_start(self, table: Table, options: TableOptions) -> None:
        given = _labels(options.rota_week) or frozenset()
        if len(given) == 1 and given <= set(self._cycle):
            self._first = self._cycle.index(min(given))
            weeks = ", ".join(self._cycle)
            table.note(
                f"The rota repeats the weeks {weeks}, and the plan starts in week {min(given)} (--rota-week)."
            )
        else:
            answers = " or ".join(f"--rota-week {label}" for label in self._cycle[:_LONGEST_ROTA])
            cause = (
                f"is a rota of {len(self._cycle)} weeks. In which is {self._horizon.start}? Give {answers}"
            )
            table.give_up("week", cause, "ambiguous", Ask("rota_week", tuple(self._cycle)))
            self._cycle = []

    def _is_held(self, day: int, weeks: Weeks) -> bool:
        start = self._horizon.start
        if isinstance(weeks, datetime.date):
            return 0 <= day - (weeks - start).days < 7
        if weeks is None or not self._cycle:
            return True
        return self._cycle[(self._first + (day + start.weekday()) // 7) % len(self._cycle)] in weeks


def _labels(cell: Cell) -> frozenset[str] | None:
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


def _cycle(labels: set[str]) -> list[str]:
    """The weeks in order, with those between that have no session of their own."""
    if labels <= PARITIES.keys():
        return list(PARITIES)
    if labels <= set(_LETTERS):
        return list(_LETTERS[: max(2, _LETTERS.index(max(labels)) + 1)])
    if not all(map(str.isdigit, labels)):
        return sorted(labels)
    first, last = min(map(int, labels)), max(map(int, labels))
    weeks = range(min(first, 1), max(last, 2) + 1) if last <= _LONGEST_ROTA else range(first, last + 1)
    return list(map(str, weeks))
