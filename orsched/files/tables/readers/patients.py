"""The waiting list."""

import statistics
from collections.abc import Mapping
from typing import Any

import attrs

from orsched.files.table_options import TableOptions
from orsched.files.tables.cells import Ask, Cell, as_text, is_nothing
from orsched.files.tables.log.stays import USUAL_NIGHTS
from orsched.files.tables.readers import day_costs
from orsched.files.tables.readers.bookings import add_pins, add_unavailable
from orsched.files.tables.readers.costs import read_costs
from orsched.files.tables.readers.demands import add_needs, add_orders
from orsched.files.tables.readers.details import add_details, find_details, name_those_left_out
from orsched.files.tables.readers.durations import find_times, read_durations, rounded_up
from orsched.files.tables.readers.estimates import BASIS, provisional_minutes
from orsched.files.tables.readers.horizon import Horizon
from orsched.files.tables.readers.nhs import postponed_rows
from orsched.files.tables.readers.people import ONLY_SPECIALTY, join_persons, split_surgeons, tell_cases_apart
from orsched.files.tables.readers.priority import priorities
from orsched.files.tables.readers.status import withdrawn_rows
from orsched.files.tables.structure.headers import qualifiers
from orsched.files.tables.structure.table import Table, records
from orsched.files.tables.values import choices, numbers
from orsched.files.tables.values.chances import chances
from orsched.files.tables.values.names import keys_of, names_of
from orsched.model.patient import Patient
from orsched.model.wording import counted

TEXT_FIELDS = [field.name for field in attrs.fields(Patient) if field.type in (str, str | None)]
_NIGHT_FIELDS = "los", "nights_before", "icu_nights"


def screen_patients(table: Table, options: TableOptions) -> None:
    """Take the last columns, and set aside the rows that are not to be planned."""
    find_details(table, options)
    table.set_aside(withdrawn_rows(table, options), "status")
    table.set_aside(postponed_rows(table, options), "status")
    find_times(table, options)


def read_patients(
    table: Table, horizon: Horizon, options: TableOptions, others: Mapping[str, Any], owners: set[str]
) -> list[dict[str, Any]]:
    """`others` is the rest of the instance. Its names, and the keys of the blocks' `owners`, settle lists."""
    durations, spreads = read_durations(table, options)
    due_days = _due_days(table, horizon)
    columns: dict[str, list[Any]] = {field: table.read(field, as_text) for field in TEXT_FIELDS}
    lengths = provisional_minutes(columns, durations, options.history)
    learned_stays = bool(options.history and options.history.knows_stays) or table.has_values("stay_chances")
    columns |= {
        "duration": durations,
        **priorities(table, lengths, due_days, horizon, options),
        **{field: _nights(table, field, learned=learned_stays) for field in _NIGHT_FIELDS},
        "stay_chances": table.read("stay_chances", chances),
        "due_day": due_days,
        **{field: read_costs(table, field) for field in day_costs.FIELDS},
        "duration_sd": spreads,
        "mandatory": table.read("mandatory", numbers.flag),
    }
    if "id" not in table:
        columns["id"] = [f"row {number}" for number in table.row_numbers]
        table.defaults.append("id = the row number")
    if "specialty" not in table:
        columns["specialty"] = [ONLY_SPECIALTY] * len(table)
        table.defaults.append("one specialty for all")
    absent = {"surgeon": "no surgeons"} | ({} if learned_stays else {"los": "no nights in a bed"})
    table.defaults += [meaning for field, meaning in absent.items() if field not in table]
    patients = records(columns | _windows(table, horizon))
    partners = split_surgeons(table, patients, keys_of(others, "surgeons.id") | owners, options)
    surgeons = keys_of({**others, "patients": patients}, "surgeons.id", "patients.surgeon")
    add_needs(table, patients, names_of(others, "resources.id"), surgeons, partners)
    add_orders(table, patients)
    add_unavailable(table, patients, horizon)
    add_pins(table, patients, horizon)
    add_details(table, patients, options)
    name_those_left_out(table)
    if options.history and "actual" in qualifiers(table.header("duration")):
        for patient in (patient for patient in patients if "duration" in patient):
            patient["details"].setdefault(BASIS, "the real case")
    tell_cases_apart(table, patients)
    join_persons(table, patients)
    return patients


def _due_days(table: Table, horizon: Horizon) -> list[int | None]:
    """Of a target and a breach date, the earlier."""
    fields = table.family("due_day") or ["due_day"]
    for field in fields:
        if table.unit(field) == "weeks" and any(map(numbers.is_number, table.cells(field))):
            fix = "write dates, or read none with --column due_day="
            table.give_up(field, f"is in weeks, from no known day; {fix}", "ambiguous", table.without(field))
    rows = zip(*(horizon.real_days(table, field) for field in fields), strict=True)
    return [min((day for day in days if day is not None), default=None) for days in rows]


def _nights(table: Table, field: str, *, learned: bool) -> list[int | None]:
    def count(cell: Cell) -> float:
        # "ICU: yes" is common; a whole stay is never given that way.
        if field != "los" and choices.says_yes_or_no(cell):
            return choices.says_yes(cell)
        return numbers.days(cell, table.mark)

    if table.unit(field) in ("hours", "minutes", "weeks"):
        table.give_up(field, f"is in {table.unit(field)}, and orsched needs nights", "bad_value")
    nights = rounded_up(table, field, table.read(field, count))
    known = [count for count in nights if count is not None]
    doubted = (
        field == "los" and field not in table.settled and table.header(field) != field and len(known) >= 5
    )
    if doubted and statistics.median(known) > USUAL_NIGHTS:
        answers = f"los={table.handle(table.columns[field])}", "los="
        fix = f'give --column "{answers[0]}" if they are nights, or --column los= to read none'
        cause = f"the stays would typically be {statistics.median(known):g} nights; {fix}"
        table.give_up(field, cause, "ambiguous", Ask("columns", answers))
    if field != "los" and any(map(choices.says_yes, table.cells(field))):
        table.defaults.append(f"one night for a yes under {table.header(field)!r}")
    empty = 0 if learned else sum(map(is_nothing, table.cells("los")))
    if field == "los" and table.has_values("los") and empty:
        table.defaults.append(
            f"no nights for {counted(empty, 'patient')} with an empty {table.header('los')!r}"
        )
    return nights


def _windows(table: Table, horizon: Horizon) -> dict[str, list[int | None]]:
    earliest, latest = (horizon.column(table, field) for field in ("earliest_day", "latest_day"))
    # A missed deadline must not keep a patient out of the plan.
    overdue = [k for k, day in enumerate(latest) if day is not None and day < 0]
    table.note_rows("Already past their latest day, so free to go on any day", overdue)
    return {
        field: [None if day is None or day < 0 else day for day in days]
        for field, days in (("earliest_day", earliest), ("latest_day", latest))
    }
