"""The days on which each row of sessions falls, in a rota of one week or of several."""

import datetime
import re
from contextlib import suppress

from attrs import frozen

from orsched.files.table_options import TableOptions
from orsched.files.tables.cells import Ask, Cell, UnreadableError, as_text
from orsched.files.tables.readers.horizon import Horizon
from orsched.files.tables.structure.table import Table
from orsched.files.tables.values import dates
from orsched.files.tables.values.day_lists import Weekday, days_of
from orsched.files.tables.values.weeks import (
    FORTNIGHT,
    LONGEST_ROTA,
    Every,
    OfMonth,
    Weeks,
    cycle_of,
    interval,
    names_month,
    of_month,
    week_labels,
)
from orsched.files.tables.vocabulary import PARITIES
from orsched.model.handover import days_after

WEEKLY = 1000  # the least breadth of a row that repeats

NOT_WEEKLY = "Some sessions are not held every week"  # a forecast looks for these words
_NAME_WEEKS = "write the weeks as in A or B, or give each its first date under Valid from"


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
        rows = self._weeks(table)
        named = [weeks for weeks in rows if isinstance(weeks, frozenset) and not isinstance(weeks, OfMonth)]
        self._held_first = options.rota_week
        starts = horizon.real_days(table, "valid_from")
        unplaced = [k for k, weeks in enumerate(rows) if isinstance(weeks, Every) and starts[k] is None]
        for k in (k for k in unplaced if named or rows[k] != FORTNIGHT):
            table.refuse(k, "week", f"does not say in which weeks; {_NAME_WEEKS}", "ambiguous")
        if not named and FORTNIGHT in (rows[k] for k in unplaced) and self._held_first not in ("on", "off"):
            self._ask_fortnight(table, next(k for k in unplaced if rows[k] == FORTNIGHT))
        # "Week 1" or "Week 37" on every row is a title, not a rota.
        if named and (len(named) < len(table) or len(set(named)) > 1 or named[0] & {*"2345bcd", *PARITIES}):
            self._cycle = cycle_of({label for labels in named for label in labels})
            self._place_start(table, options)
        elif named:
            table.note(f"Every row has the same {table.header('week')!r}, so each is held every week.")

    def days(self, table: Table) -> list[Days | None]:
        found: list[Days | None] = []
        rows = table.read("day", lambda cell: self._horizon.every(cell, table.name))
        ends = (self._horizon.real_days(table, field) for field in ("valid_from", "valid_to"))
        bounded = []
        for k, (positions, cell, weeks, first, last) in enumerate(
            zip(rows, table.cells("day"), self._weeks(table), *ends, strict=True)
        ):
            if first is not None and last is not None and last < first:
                table.refuse(k, "valid_to", f"is before {table.header('valid_from')!r}", "contradiction")
            if positions is None:
                found.append(None)
                continue
            valid = [d for d in positions if (first is None or first <= d) and (last is None or d <= last)]
            if not self._repeats(cell):
                found.append(Days(valid, len(positions)))
                continue
            held = [day for day in valid if self._is_held(day, weeks, first)]
            special = bool(weeks) or first is not None or last is not None
            found.append(Days(held, WEEKLY * (1 if special else 2) + len(positions)))
            bounded += [k] * (valid != positions or last is not None or isinstance(weeks, OfMonth | Every))
        said = (table.header(f) for f in ("week", "valid_from", "valid_to") if table.has_values(f))
        table.note_rows(f"{NOT_WEEKLY} ({', '.join(map(repr, said))})", bounded)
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
            if every := interval(cell):
                return every
            if (monthly := of_month(cell, table.header("week"))) or (labels := week_labels(cell)) is None:
                return monthly or None
            if labels and not names_month(table.header("week")):
                return labels
            fix = "or read no weeks with --column blocks.week="
            cause = (
                f"must say which weeks, as in 1, 2, A, odd, 1st and 3rd, or all, not {as_text(cell)!r}; {fix}"
            )
            raise UnreadableError(cause, ask=table.without("week"))

        return table.read("week", read)

    def _place_start(self, table: Table, options: TableOptions) -> None:
        given = week_labels(options.rota_week) or frozenset()
        if len(given) == 1 and given <= set(self._cycle):
            self._first = self._cycle.index(min(given))
            weeks = ", ".join(self._cycle)
            table.note(
                f"{NOT_WEEKLY}. The rota repeats the weeks {weeks}, and the plan starts in week {min(given)}"
                " (--rota-week)."
            )
        else:
            answers = " or ".join(f"--rota-week {label}" for label in self._cycle[:LONGEST_ROTA])
            cause = (
                f"is a rota of {len(self._cycle)} weeks. In which is {self._horizon.start}? Give {answers}"
            )
            table.give_up("week", cause, "ambiguous", Ask("rota_week", tuple(self._cycle)))
            self._cycle = []

    def _ask_fortnight(self, table: Table, row: int) -> None:
        cause = (
            f"is fortnightly, but in which weeks? Give --rota-week on if it is held in that of"
            f" {self._horizon.start}, and else --rota-week off."
            f" That holds for every such row; if they differ, {_NAME_WEEKS}"
        )
        table.refuse(row, "week", cause, "ambiguous", Ask("rota_week", ("on", "off")))

    def _is_held(self, day: int, weeks: Weeks, first: int | None) -> bool:
        start = self._horizon.start
        if isinstance(weeks, OfMonth):
            return weeks.has(days_after(start, day))
        if isinstance(weeks, Every) and first is not None:
            return (day - first) // 7 % weeks.weeks == 0
        if isinstance(weeks, Every):
            return (day + start.weekday()) // 7 % 2 == (self._held_first == "off")
        if isinstance(weeks, datetime.date):
            return 0 <= day - (weeks - start).days < 7
        if weeks is None or not self._cycle:
            return True
        return self._cycle[(self._first + (day + start.weekday()) // 7) % len(self._cycle)] in weeks
