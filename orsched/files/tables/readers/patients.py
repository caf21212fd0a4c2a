"""The waiting list."""

import statistics
from collections.abc import Iterable, Sequence
from typing import Any

from orsched.files.tables.cells import Cell, UnreadableError, as_text, is_nothing
from orsched.files.tables.options import Options
from orsched.files.tables.readers.horizon import Horizon
from orsched.files.tables.readers.priority import priorities
from orsched.files.tables.structure.table import Table, counted, records, some
from orsched.files.tables.values import numbers
from orsched.model.clock import DAY

ONLY_SPECIALTY = "surgery"


def could_be_other_unit(durations: Sequence[float]) -> bool:
    """Whether bare numbers are too small or too large to be taken for minutes unasked."""
    return bool(durations) and not 15 <= statistics.median(durations) <= DAY


def read_patients(table: Table, horizon: Horizon, options: Options) -> list[dict[str, Any]]:
    table.require("duration")
    unit = _duration_unit(table, options)
    durations = _rounded_up(
        table, "duration", table.read("duration", lambda c: _duration(c, unit, table.mark))
    )
    columns: dict[str, list[Any]] = {
        field: table.read(field, as_text)
        for field in ("id", "specialty", "surgeon", "ward", "procedure", "room")
    }
    columns |= {
        "duration": durations,
        "priority": priorities(table, durations, horizon, options),
        "los": _nights(table),
        "duration_sd": table.read("duration_sd", lambda cell: numbers.minutes(cell, unit, table.mark)),
        "mandatory": table.read("mandatory", numbers.flag),
    }
    if "id" not in table:
        columns["id"] = [f"row {number}" for number in table.row_numbers]
        table.defaults.append("id = the row number")
    if "specialty" not in table:
        columns["specialty"] = [ONLY_SPECIALTY] * len(table)
        table.defaults.append("one specialty for all")
    absent = {"surgeon": "no surgeons", "los": "no nights in a bed"}
    table.defaults += [meaning for field, meaning in absent.items() if not table.has_values(field)]
    return records(columns | _windows(table, horizon, columns["id"]))


def _duration_unit(table: Table, options: Options) -> float:
    stated = {"minutes": 1, "hours": 60}.get(table.unit("duration") or "")
    unit = options.duration_unit or stated
    bare = [numbers.number(cell) for cell in table.cells("duration") if numbers.is_number(cell)]
    bare = [number for number in bare if number > 0]
    if unit is None and bare and (table.unit("duration") or could_be_other_unit(bare)):
        table.give_up(
            "duration",
            f"the durations, {min(bare):g} to {max(bare):g}, don't look like minutes; give --duration-unit"
            " minutes, hours, or the minutes in one slot, as in --duration-unit 15",
            "ambiguous",
        )
    elif bare and unit != 1:
        table.notes += [f"A duration of 1 is {unit:g} minutes."] if unit else []
        table.defaults += [] if unit else ["durations in minutes"]
    return unit or 1


def _duration(cell: Cell, unit: float, mark: str | None) -> float:
    minutes = numbers.minutes(cell, unit, mark)
    if minutes > DAY and ":" in as_text(cell):
        raise UnreadableError(f"reads as {minutes / 60:g} hours; write minutes as 45 or 0:45")
    return minutes


def _nights(table: Table) -> list[int | None]:
    if table.unit("los") in ("hours", "minutes", "weeks"):
        table.give_up("los", f"is in {table.unit('los')}, and orsched needs nights", "bad_value")
    nights = _rounded_up(table, "los", table.read("los", lambda cell: numbers.days(cell, table.mark)))
    if table.has_values("los") and (empty := sum(map(is_nothing, table.cells("los")))):
        table.defaults.append(
            f"no nights for {counted(empty, 'patient')} with an empty {table.header('los')!r}"
        )
    return nights


def _rounded_up(table: Table, field: str, values: Iterable[float | None]) -> list[int | None]:
    pairs = [(value, None if value is None else numbers.rounded_up(value)) for value in values]
    if changed := sum(value is not None and round(value, 2) != whole for value, whole in pairs):
        table.notes.append(f"Rounded up to a whole number: {field} of {counted(changed, 'patient')}.")
    # A negative fraction stays negative, for validation to refuse.
    return [-1 if value and value < 0 and whole == 0 else whole for value, whole in pairs]


def _windows(table: Table, horizon: Horizon, ids: list[str]) -> dict[str, list[int | None]]:
    earliest, latest = (
        table.read(field, lambda cell: horizon.one(cell, table.name))
        for field in ("earliest_day", "latest_day")
    )
    # A missed deadline must not keep a patient out of the plan.
    if overdue := [id for id, day in zip(ids, latest, strict=True) if day is not None and day < 0]:
        table.notes.append(f"Already past their latest day, so free to go on any day: {some(overdue)}.")
    return {
        field: [None if day is None or day < 0 else day for day in days]
        for field, days in (("earliest_day", earliest), ("latest_day", latest))
    }
