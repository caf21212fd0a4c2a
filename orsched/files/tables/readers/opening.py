"""Opens the tables, and takes out the rows that are not to be planned."""

from collections.abc import Collection, Iterable, Iterator, Mapping

from orsched.files.table_options import TableOptions
from orsched.files.tables.cells import Cell, Grid, as_text, is_nothing
from orsched.files.tables.readers.blocks import share_timestamps
from orsched.files.tables.readers.clocks import name_weekdays, on_one_clock
from orsched.files.tables.readers.patients import screen_patients
from orsched.files.tables.readers.validity import find_validity, gather_weeks
from orsched.files.tables.structure.columns import table_and_header
from orsched.files.tables.structure.grids import as_sessions
from orsched.files.tables.structure.headers import fields_named
from orsched.files.tables.structure.selection import filter_rows, note_struck, skip_hidden
from orsched.files.tables.structure.table import Table
from orsched.files.tables.values.dates import spelt_weekdays
from orsched.files.tables.values.names import name_key
from orsched.files.tables.vocabulary import HEADERS
from orsched.model.errors import Fault
from orsched.model.kinds import FaultKind

# The columns of other tables whose names a table's own must match.
_LINKS = {
    ("blocks", "surgeons"): ["patients.surgeon"],
    ("wards", "id"): ["patients.ward", "patients.specialty"],
    ("rooms", "id"): ["blocks.room"],
    ("surgeons", "id"): ["patients.surgeon", "blocks.surgeons"],
    ("resources", "id"): ["patients.needs"],
}


def open_table(
    name: str, grid: Grid, options: TableOptions, bad_rows: Mapping[int, str], others: Mapping[str, Table]
) -> Table:
    """`bad_rows` are the numbers and faults of the waiting list's rows that an earlier reading refused."""

    def names(*places: str) -> set[str]:
        pairs = (place.split(".") for place in places)
        return {key for table, field in pairs if table in others for key in _keys(others[table].cells(field))}

    if name == "blocks":
        grid = as_sessions(grid, names("patients.specialty"), names("patients.surgeon"))
    table = Table(name, grid, options)
    for field in (
        field for own, field in _LINKS if own == name and field in table and field not in table.settled
    ):
        _match(table, field, names(*_LINKS[name, field]))
    skip_hidden(table, options)
    filter_rows(table, options)
    for field in "day", "unavailable", "away":
        table.respell(field, spelt_weekdays)
    on_one_clock(table, options)
    if name == "blocks":
        gather_weeks(table, options)
        find_validity(table)
        name_weekdays(table, options)
        share_timestamps(table)
    if name == "patients":
        table.set_aside({k: bad_rows[n] for k, n in enumerate(table.row_numbers) if n in bad_rows}, "bad_row")
        screen_patients(table, options)
    table.drop_summaries()
    note_struck(table)
    table.ensure_plannable()
    return table


def _keys(cells: Iterable[Cell]) -> set[str]:
    return {name_key(as_text(cell)) for cell in set(cells) if not is_nothing(cell)}


def _match(table: Table, field: str, known: set[str]) -> None:
    """Of a number and a name, as under ID and Surgeon, take the one that the other tables go by."""
    if not known & _keys(table.cells(field)):
        fitting = (k for k, header in table.spare_columns() if field in fields_named(table.name, header))
        if (column := next((k for k in fitting if known & _keys(table.column(k))), None)) is not None:
            table.heeded.add(table.columns[field])
            table.columns[field] = column
            table.forget_rival(column)


def unused_options(tables: Collection[Table], options: TableOptions) -> Iterator[Fault]:
    """An option that applied to nothing was meant for something."""
    for key in options.columns.keys() - {key for table in tables for key in table.mapped}:
        owners = [t for t in tables if key.removeprefix(f"{t.name}.").rstrip("0123456789") in HEADERS[t.name]]
        found = "; ".join(f"{t.grid} has {t.quoted_headers}" for t in owners)
        cause = (
            f"no column is headed {options.columns[key]!r}: {found}" if owners else "no table has this field"
        )
        answers = tuple(f"{key}={header}" for table in owners for header in table.headers if header)
        kind: FaultKind = "missing_column" if owners else "unknown_field"
        yield Fault(cause, f"--column {key}", kind=kind, option="columns", choices=answers)
    filters = {"--only": options.only, "--skip": options.skip}
    needs = {flag: {table_and_header(key)[0] for key in keys} for flag, keys in filters.items()}
    needs["--detail"] = {"patients"} if options.details else set()
    needs["--closed"] = set() if options.closed is None else {"blocks"}
    for flag, names in needs.items():
        for name in sorted(names - {table.name for table in tables}):
            yield Fault(f"needs the {name} as a table, not as JSON", flag, kind="missing_table", option=name)
