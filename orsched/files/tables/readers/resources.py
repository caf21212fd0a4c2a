"""Wards, rooms, surgeons and equipment."""

import re
from collections.abc import Callable, Collection
from typing import Any

from orsched.files.tables.cells import (
    Ask,
    Cell,
    UnreadableError,
    as_text,
    attempt,
    is_nothing,
    json_list,
    words,
)
from orsched.files.tables.phrasing import typed
from orsched.files.tables.readers.horizon import Horizon
from orsched.files.tables.rule_words import PER
from orsched.files.tables.structure.headers import daily_header, stated_unit
from orsched.files.tables.structure.table import Table, records
from orsched.files.tables.values import choices, dates, numbers
from orsched.files.tables.values.chances import chances_of_each
from orsched.files.tables.values.names import name_key, specialties
from orsched.files.tables.vocabulary import UNITS
from orsched.model.clock import DAY, to_clock

_MOST_HOURS = {"max_minutes": 24, "max_weekly_minutes": 80}  # that a surgeon's limit could be
_HOURS_AWAY = re.compile(r"(.+?),? (\d{1,2}[:.h]\d\d ?[-–] ?\d{1,2}[:.h]\d\d)")


def read_wards(table: Table, horizon: Horizon, *, census: bool) -> list[dict[str, Any]]:
    def count(cell: Cell) -> int:
        return numbers.whole(cell, table.mark)

    table.require("id")
    per_day = {field: table.read(field, lambda cell: _per_day(cell, count)) for field in ("beds", "occupied")}
    for column, header in table.spare_columns():
        if daily := daily_header(header):
            field, day = daily
            table.columns[f"{field} {day}"] = column
            _set_day(table, f"{field} {day}", per_day[field], table.read(f"{field} {day}", count), horizon)
    if not table.family("beds"):
        table.require("beds")
    free = "all beds free" + " but for those who are staying" * (census or table.has_values("staying"))
    absent = {"weekend_beds": "no fewer beds at the weekend", "occupied": free}
    table.defaults += [meaning for field, meaning in absent.items() if not table.family(field)]
    counted_on = table.read("counted_on", lambda cell: str(dates.date(cell, horizon.styles["wards"]) or cell))
    staying: dict[str, list[Any]] = {
        "staying": table.read("staying", chances_of_each),
        "counted_on": counted_on,
    }
    return records(
        {
            "id": table.read("id", as_text),
            "weekend_beds": table.read("weekend_beds", count),
            **per_day,
            **staying,
        }
    )


def _set_day(table: Table, column: str, rows: list[Any], counts: list[int | None], horizon: Horizon) -> None:
    """Put a column such as `Occupied Mon` into each ward's values for all days."""
    field, _, day = column.partition(" ")
    try:
        days = [each for each in horizon.every(day, table.name) if 0 <= each < horizon.days]
    except UnreadableError as error:
        table.give_up(column, str(error), error.kind, error.ask)
        return
    if not days:
        table.note(f"{table.header(column)!r} lies outside the plan, and is not used.", "ignored_column")
    # Beds open alike each week; today's patients are gone by the next.
    told = "Beds that are occupied on a weekday count in the plan's first week only."
    if field == "occupied" and len(days) > 1 and table.has_values(column):
        table.note(told)
    for k, count in enumerate(counts):
        if count is not None and days:
            rows[k] = rows[k] if isinstance(rows[k], list) else [rows[k] or 0] * horizon.days
            for each in (each for each in days[: 1 if field == "occupied" else None] if each < len(rows[k])):
                rows[k][each] = count


def read_rooms(table: Table, known: Collection[str]) -> list[dict[str, Any]]:
    table.require("id")
    taken = table.read("specialties", lambda cell: specialties(cell, known))
    return records({"id": table.read("id", as_text), "specialties": taken})


def read_surgeons(table: Table, horizon: Horizon) -> list[dict[str, Any]]:
    table.require("id")
    daily, weekly = (_limit(table, field) for field in _MOST_HOURS)
    if "rooms" in table.vague and table.has_values("rooms"):
        fix = f'--column surgeons.rooms="{table.header("rooms")}"'
        table.pass_over("rooms", f"so check the plan against it. If it is how many at once, give {fix}")
    rows = records(
        {
            "id": table.read("id", as_text),
            "max_minutes": table.read("max_minutes", lambda cell: _per_day(cell, daily)),
            "max_weekly_minutes": table.read("max_weekly_minutes", weekly),
            "away": table.read("away", lambda cell: _absences(cell, horizon)),
            "rooms": table.read("rooms", lambda cell: numbers.whole(cell, table.mark)),
        }
    )
    _add_weekdays(table, rows, horizon)
    for row, days in zip(rows, horizon.spans(table, "away_from", "away_to"), strict=True):
        row["away"] = [*row.get("away", ()), *({"day": day} for day in days)]
    return _one_row_each(table, rows)


def _limit(table: Table, field: str) -> Callable[[Cell], int]:
    """Reads its minutes. Small numbers with no unit may be hours, cases or sessions."""
    header = table.header(field)
    units = {unit for unit in ("hours", "minutes") if set(words(header)) & set(UNITS[unit].split())}
    texts = (as_text(cell) for cell in table.cells(field))
    bare = [n for text in texts for part in re.split("[;|]", text) if (n := attempt(numbers.number, part))]
    if bare and not units and max(bare) <= _MOST_HOURS[field]:
        units = {"hours"}
        if field in table.settled:
            table.note(f"{header!r} is read as hours, as none is over {_MOST_HOURS[field]}.")
        else:
            answers = f"surgeons.{field}={table.handle(table.columns[field])}", f"surgeons.{field}="
            fix = f"give {typed('--column', answers[0])} if so, or --column {answers[1]} to read none"
            cause = f"limits of at most {max(bare):g} are too low for minutes. Are they hours? To say, {fix}"
            table.give_up(field, cause, "ambiguous", Ask("columns", answers))
    unit = 60 if "hours" in units else 1
    return lambda cell: numbers.whole(round(numbers.minutes(cell, unit, table.mark), 2))


def _add_weekdays(table: Table, rows: list[dict[str, Any]], horizon: Horizon) -> None:
    """Columns such as `Mon` or `Max hours Tue`. Small numbers with no unit may be sessions or theatres."""
    for column, header in table.spare_columns():
        named = [word for word in words(header) if len(word) > 2 and dates.weekday(word) is not None]
        unit = numbers.MINUTES_IN.get(stated_unit(header) or "")
        given = [attempt(numbers.number, cell) for cell in table.column(column) if not is_nothing(cell)]
        if len(named) != 1 or not given or any(n is None or (not unit and 0 < n <= 24) for n in given):
            continue
        table.columns[field := f"max_minutes {named[0]}"] = column
        table.note("The numbers under weekdays are the most minutes of surgery on those days.")
        for row, most in zip(rows, table.read(field, numbers.number), strict=True):
            if most is not None:
                usual = row.get("max_minutes", DAY)
                row["max_minutes"] = own = usual if isinstance(usual, list) else [usual] * horizon.days
                for day in (day for day in horizon.every(named[0], table.name) if day < len(own)):
                    own[day] = round(most * (unit or 1))


def _one_row_each(table: Table, rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """A list of leave has a row for each absence."""
    firsts: dict[object, int] = {}
    for k, row in enumerate(rows):
        id = row.get("id")
        first = rows[firsts.setdefault(name_key(id) if type(id) is str else (id or k), k)]
        if first is not row:
            first["away"] += row["away"]
            for field in "max_minutes", "max_weekly_minutes", "rooms":
                if field in row and first.setdefault(field, row[field]) != row[field]:
                    table.refuse(k, field, "differs from an earlier row of this surgeon", "contradiction")
    table.record_rows = list(firsts.values())
    return [rows[k] for k in table.record_rows]


def read_resources(table: Table) -> list[dict[str, Any]]:
    table.require("id")
    table.require("count")
    daily = any(choices.meaning(word, PER) == "day" for word in words(table.header("count")))
    pers = [per or ("day" if daily else "block") for per in table.read("per", choices.per)]
    if not table.has_values("per"):
        table.defaults.append("counted in cases a day" if daily else "each is held for a whole block")
    counts = table.read("count", lambda cell: _per_day(cell, lambda part: numbers.whole(part, table.mark)))
    return records({"id": table.read("id", as_text), "count": counts, "per": pers})


def _per_day(cell: Cell, read: Callable[[Cell], int]) -> object:
    if (exact := json_list(cell)) is not None:
        return exact
    text = as_text(cell)
    if re.search("[;|]", text) or re.fullmatch(r"\d+([, ]+\d+){2,}", text):
        parts = re.split("[;|]" if re.search("[;|]", text) else "[, ]+", text.rstrip(";"))
        return [read(part.strip()) for part in parts]
    return read(cell)


def _absences(cell: Cell, horizon: Horizon) -> list[Any]:
    """`Tue; 2027-01-07 08:00-12:00`. Leave that ended before the plan starts is of no account."""
    if (exact := json_list(cell)) is not None:
        return exact
    absences = []
    for entry in filter(None, map(str.strip, cell.split(";"))) if isinstance(cell, str) else [cell]:
        timed = _HOURS_AWAY.fullmatch(as_text(entry))
        start, end = (dates.clock_range(timed[2]) if timed else None) or (0, DAY)
        hours = {"start": to_clock(start), "end": "24:00" if end == DAY else to_clock(end)}
        days = horizon.every(timed[1] if timed else entry, "surgeons")
        absences += [{"day": day, **hours} for day in days if day >= 0]
    return absences
