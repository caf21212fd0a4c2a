"""Wards, rooms, surgeons and equipment."""

import re
from collections.abc import Callable, Collection
from typing import Any

from orsched.files.tables.cells import Cell, as_text, json_list, words
from orsched.files.tables.readers.horizon import Horizon
from orsched.files.tables.rule_words import PER
from orsched.files.tables.structure.table import Table, records
from orsched.files.tables.values import choices, dates, numbers
from orsched.files.tables.values.names import specialties
from orsched.model.clock import DAY, to_clock

_HOURS_AWAY = re.compile(r"(.+?),? (\d{1,2}[:.h]\d\d ?[-–] ?\d{1,2}[:.h]\d\d)")


def read_wards(table: Table) -> list[dict[str, Any]]:
    table.require("id")
    table.require("beds")

    def count(cell: Cell) -> int:
        return numbers.whole(cell, table.mark)

    absent = {"weekend_beds": "no fewer beds at the weekend", "occupied": "all beds free"}
    table.defaults += [meaning for field, meaning in absent.items() if field not in table]
    per_day = {field: table.read(field, lambda cell: _per_day(cell, count)) for field in ("beds", "occupied")}
    return records(
        {"id": table.read("id", as_text), "weekend_beds": table.read("weekend_beds", count), **per_day}
    )


def read_rooms(table: Table, known: Collection[str]) -> list[dict[str, Any]]:
    table.require("id")
    taken = table.read("specialties", lambda cell: specialties(cell, known))
    return records({"id": table.read("id", as_text), "specialties": taken})


def read_surgeons(table: Table, horizon: Horizon) -> list[dict[str, Any]]:
    table.require("id")
    unit = 60 if table.unit("max_minutes") == "hours" else 1

    def limit(cell: Cell) -> int:
        return numbers.whole(round(numbers.minutes(cell, unit, table.mark), 2))

    return records(
        {
            "id": table.read("id", as_text),
            "max_minutes": table.read("max_minutes", lambda cell: _per_day(cell, limit)),
            "away": table.read("away", lambda cell: _absences(cell, horizon)),
        }
    )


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
