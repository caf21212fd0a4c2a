"""The waiting list."""

import statistics
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from orsched.files.tables.cells import Cell, UnreadableError, as_text, is_nothing
from orsched.files.tables.options import Options
from orsched.files.tables.readers.bookings import add_pins, add_unavailable
from orsched.files.tables.readers.demands import add_needs, add_orders
from orsched.files.tables.readers.details import add_details
from orsched.files.tables.readers.horizon import Horizon
from orsched.files.tables.readers.priority import priorities
from orsched.files.tables.structure.table import Table, counted, records, some
from orsched.files.tables.values import choices, numbers
from orsched.files.tables.values.names import keys_of, names_of
from orsched.model.clock import DAY

ONLY_SPECIALTY = "surgery"
_TEXT_FIELDS = "id", "specialty", "surgeon", "ward", "procedure", "room", "icu_ward", "person"
_NIGHT_FIELDS = "los", "nights_before", "icu_nights"


def could_be_other_unit(durations: Sequence[float]) -> bool:
    """Whether bare numbers are too small or too large to be taken for minutes unasked."""
    return bool(durations) and not 15 <= statistics.median(durations) <= DAY


def read_patients(
    table: Table, horizon: Horizon, options: Options, others: Mapping[str, Any]
) -> list[dict[str, Any]]:
    """`others` is the rest of the instance, whose names settle what a list of needs means."""
    table.require("duration")
    unit = _duration_unit(table, options)
    durations = _rounded_up(
        table, "duration", table.read("duration", lambda c: _duration(c, unit, table.mark))
    )
    columns: dict[str, list[Any]] = {field: table.read(field, as_text) for field in _TEXT_FIELDS}
    columns |= {
        "duration": durations,
        **priorities(table, durations, horizon, options),
        **{field: _nights(table, field) for field in _NIGHT_FIELDS},
        "due_day": horizon.column(table, "due_day"),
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
    patients = records(columns | _windows(table, horizon, columns["id"]))
    surgeons = keys_of({**others, "patients": patients}, "surgeons.id", "patients.surgeon")
    add_needs(table, patients, names_of(others, "resources.id"), surgeons)
    add_orders(table, patients)
    add_unavailable(table, patients, horizon)
    add_pins(table, patients, horizon)
    add_details(table, patients)
    return patients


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


def _nights(table: Table, field: str) -> list[int | None]:
    def count(cell: Cell) -> float:
        # "ICU: yes" is common; a whole stay is never given that way.
        if field != "los" and (choices.says_yes(cell) or choices.says_no(cell)):
            return choices.says_yes(cell)
        return numbers.days(cell, table.mark)

    if table.unit(field) in ("hours", "minutes", "weeks"):
        table.give_up(field, f"is in {table.unit(field)}, and orsched needs nights", "bad_value")
    nights = _rounded_up(table, field, table.read(field, count))
    if field != "los" and any(map(choices.says_yes, table.cells(field))):
        table.defaults.append(f"one night for a yes under {table.header(field)!r}")
    if field == "los" and table.has_values("los") and (empty := sum(map(is_nothing, table.cells("los")))):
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
    earliest, latest = (horizon.column(table, field) for field in ("earliest_day", "latest_day"))
    # A missed deadline must not keep a patient out of the plan.
    if overdue := [id for id, day in zip(ids, latest, strict=True) if day is not None and day < 0]:
        table.notes.append(f"Already past their latest day, so free to go on any day: {some(overdue)}.")
    return {
        field: [None if day is None or day < 0 else day for day in days]
        for field, days in (("earliest_day", earliest), ("latest_day", latest))
    }
