"""Opens the tables, and takes out the rows that are not to be planned."""

from collections.abc import Collection, Iterator, Mapping

from orsched.files.table_options import TableOptions
from orsched.files.tables.cells import Grid
from orsched.files.tables.readers.blocks import share_timestamps
from orsched.files.tables.readers.patients import screen_patients
from orsched.files.tables.structure.selection import filter_rows, filtered_column, note_struck, skip_hidden
from orsched.files.tables.structure.table import Table
from orsched.files.tables.values.dates import spelt_weekdays
from orsched.files.tables.vocabulary import HEADERS
from orsched.model.errors import Fault
from orsched.model.kinds import FaultKind


def open_table(name: str, grid: Grid, options: TableOptions, bad_rows: Mapping[int, str]) -> Table:
    """`bad_rows` are the numbers and faults of the waiting list's rows that an earlier reading refused."""
    table = Table(name, grid, options)
    skip_hidden(table, options)
    filter_rows(table, options)
    for field in "day", "unavailable", "away":
        table.respell(field, spelt_weekdays)
    if name == "blocks":
        share_timestamps(table)
    if name == "patients":
        table.set_aside({k: bad_rows[n] for k, n in enumerate(table.row_numbers) if n in bad_rows}, "bad_row")
        screen_patients(table, options)
    table.drop_summaries()
    note_struck(table)
    table.ensure_plannable()
    return table


def unused_options(tables: Collection[Table], options: TableOptions) -> Iterator[Fault]:
    """An option that applied to nothing was meant for something."""
    for key in options.columns.keys() - {key for table in tables for key in table.mapped}:
        owners = [t for t in tables if key.removeprefix(f"{t.name}.") in HEADERS[t.name]]
        found = "; ".join(f"{t.grid} has {t.quoted_headers}" for t in owners)
        cause = (
            f"no column is headed {options.columns[key]!r}: {found}" if owners else "no table has this field"
        )
        answers = tuple(f"{key}={header}" for table in owners for header in table.headers if header)
        kind: FaultKind = "missing_column" if owners else "unknown_field"
        yield Fault(cause, f"--column {key}", kind=kind, option="columns", choices=answers)
    filters = {"--only": options.only, "--skip": options.skip}
    needs = {flag: {filtered_column(key)[0] for key in keys} for flag, keys in filters.items()}
    needs["--detail"] = {"patients"} if options.details else set()
    needs["--closed"] = set() if options.closed is None else {"blocks"}
    for flag, names in needs.items():
        for name in sorted(names - {table.name for table in tables}):
            yield Fault(f"needs the {name} as a table, not as JSON", flag, kind="missing_table", option=name)
