"""Finds what says when a row of the sessions holds: its first and last dates, and its weeks."""

import re
from itertools import repeat

from orsched.files.table_options import TableOptions
from orsched.files.tables.cells import Cell, as_text, attempt, is_nothing, words
from orsched.files.tables.readers.clocks import days_between
from orsched.files.tables.rule_words import FROM, TO
from orsched.files.tables.structure.headers import fields_named
from orsched.files.tables.structure.table import Table
from orsched.files.tables.values import choices, dates, numbers
from orsched.files.tables.values.weeks import tells_weeks, week_labels
from orsched.files.tables.vocabulary import FREQUENCY, INTERVAL, OF_VALIDITY, UNITS

_ASIDE = re.compile(r"[(\[]([^)\]]+)[)\]]|^(.+) (?=[^\W\d]+$)")
_FROM, _TO = f"{FROM}, starts, first, since", f"{TO}, ends, last, through, thru, expiry, expires"


def find_validity(table: Table) -> None:
    """Dates under a header that says from or to. Beside weekdays they bound a rota, else a session."""

    def dated(column: int, listing: str) -> bool:
        cells = [cell for cell in table.column(column) if not is_nothing(cell)]
        rest = [word for word in words(table.headers[column]) if word not in OF_VALIDITY.split()]
        is_bare = not rest and "effective" in words(table.headers[column])  # "Effective date"
        said = listing == _FROM if is_bare else choices.is_among(" ".join(rest), listing)
        return said and bool(cells) and all(dates.looks_dated(c) and dates.weekday(c) is None for c in cells)

    def has_weekdays(column: int) -> bool:
        return any(
            dates.weekday(word) is not None for c in table.column(column) for word in words(as_text(c))[:1]
        )

    def take(field: str, column: int) -> None:
        if field not in table and field not in table.settled:
            table.columns[field] = column
            table.forget_rival(column)

    spare = [k for k, _ in table.spare_columns()]
    weekdays = [k for k in spare if "day" in fields_named("blocks", table.headers[k]) and has_weekdays(k)]
    ends, own = [k for k in spare if dated(k, _TO)], table.columns.get("day")
    if own is None:
        return
    if weekdays and dated(own, _FROM) and "day" not in table.settled and (ends or "valid_to" in table):
        last = table.column(table.columns.get("valid_to", [*ends, own][0]))
        spans = map(days_between, table.column(own), last, repeat(dates.DateStyle("dmy")))
        if any(days is None or days > 1 for days in spans):
            table.columns["day"] = weekdays[0]
            take("valid_from", own)
    repeats = not any(map(str.isdigit, "".join(map(as_text, table.cells("day"))))) or "valid_from" in table
    for field, listing in (("valid_from", _FROM), ("valid_to", _TO)) if repeats else [("end date", _TO)]:
        for column in (
            k for k in spare if dated(k, listing) and not any(map(dates.is_timestamp, table.column(k)))
        ):
            take(field, column)


def gather_weeks(table: Table, options: TableOptions) -> None:
    """Moves them to their own column from cells such as `1st Monday`, `Lee (fortnightly)` or a remark."""
    _spell_intervals(table, options)
    weeks = _ticked_weeks(table) or table.cells("week")
    for field in "day", "surgeons", "specialties", "remarks":
        cells = table.cells(field)
        # Under the names that a converted instance has, any word is a name.
        for k, cell in enumerate(cells if field == "day" or table.header(field) != field else ()):
            if type(cell) is not str or weeks[k] is not None or dates.looks_dated(cell):
                continue
            if field == "remarks" and tells_weeks(cell, of_day=False):
                weeks[k], cells[k] = cell, None
            elif (found := _ASIDE.search(cell)) and tells_weeks(
                said := found[1] or found[2], of_day=field == "day"
            ):
                rest = cell.replace(found[0], "").strip()
                if found[1] or (field == "day" and dates.weekday(rest) is not None):
                    weeks[k], cells[k] = said, rest or None
        table.write(field, cells)
    if weeks != table.cells("week") and "week" not in table.settled - table.columns.keys():
        if "week" not in table:
            table.add_column("week", "Week")
        table.write("week", weeks)


def _spell_intervals(table: Table, options: TableOptions) -> None:
    """Under Interval (weeks), 2 is no second week. Under Frequency it is, if --rota-week names a week."""

    def holds_them(column: int, *, taken: bool) -> bool:
        parts = set(words(table.headers[column]))
        clear, vague, unit = (parts & set(one.split()) for one in (INTERVAL, FREQUENCY, UNITS["weeks"]))
        # "Frequency per week" counts sessions.
        said = (clear or vague) and unit and "per" not in parts
        said = said or (taken and (clear or (vague and not unit and not week_labels(options.rota_week))))
        counts = [attempt(numbers.whole, cell) for cell in table.column(column) if not is_nothing(cell)]
        return bool(said and counts and all(counts))

    if "week" in table:
        column = table.columns["week"] if holds_them(table.columns["week"], taken=True) else None
    else:
        spare = (k for k, _ in table.spare_columns() if "week" not in table.settled)
        column = next((k for k in spare if holds_them(k, taken=False)), None)
    if column is not None:
        table.columns["week"] = column
        counts = (attempt(numbers.whole, cell) for cell in table.column(column))
        table.write("week", [None if n in (None, 1) else f"every {n} weeks" for n in counts])


def _ticked_weeks(table: Table) -> list[Cell]:
    """Each row's, where a column for each week of the rota says yes or no. Else empty."""
    ticks = {
        k: [choices.says_yes(cell) for cell in table.column(k)]
        for k, header in table.spare_columns()
        if len(week_labels(header) or ()) == 1
        and tells_weeks(re.sub(r"\d+", r" \g<0>", header), of_day=False)
        and all(is_nothing(cell) or numbers.is_flag(cell) for cell in table.column(k))
    }
    # A week with no tick at all would be missing from the cycle.
    if len(ticks) < 2 or "week" in (*table.columns, *table.settled) or not all(map(any, ticks.values())):
        return []
    table.heeded |= ticks.keys()
    rows = [[table.headers[k] for k in ticks if ticks[k][row]] for row in range(len(table))]
    if all(len(own) == len(ticks) for own in rows):
        return []
    return ["; ".join(own) or "no week ticked" for own in rows]
