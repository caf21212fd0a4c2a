"""The rows of a log that are no operations, or that the user sets aside. They are judged as on a list."""

import numpy as np
from numpy.typing import NDArray

from orsched.files.table_options import TableOptions
from orsched.files.tables.cells import Ask, Cell, as_text
from orsched.files.tables.log.columns import column_headed, refused
from orsched.files.tables.log.values import DistinctCells, is_unknown
from orsched.files.tables.phrasing import some, typed
from orsched.files.tables.readers.status import KINDS, said_of_row
from orsched.files.tables.structure.selection import matcher
from orsched.files.tables.structure.table import Table
from orsched.files.tables.structure.unread import Unread, unread_columns
from orsched.files.tables.values import statuses
from orsched.files.tables.values.numbers import is_flag

Mask = NDArray[np.bool_]

# Free text with more cells than this is too slow to search, and a column with more names is no kind of case.
_MOST_REMARKS, _MOST_KINDS = 200, 6


def status_columns(table: Table) -> dict[int, str]:
    """The kind of each. On a list a death ends the wait, but in a log it comes after the operation."""

    def counts(kind: str, column: int) -> bool:
        if kind == "withdrawn":
            return statuses.meaning("log", table.headers[column]) == "skip"
        cells = set(table.column(column))
        told = any(statuses.meaning("log", cell) == "skip" for cell in cells if len(cells) <= _MOST_REMARKS)
        return kind != "active" and (
            told or (kind == "status" and column == table.columns.get("status") and clear)
        )

    clear = "status" not in table.vague
    found = {table.columns[field]: kind for kind in KINDS for field in table.family(kind)}
    # A list has no words for a case that was abandoned.
    for column, header in table.spare_columns():
        cells = {cell for cell in table.column(column) if not is_unknown(cell)}
        if statuses.is_only_telling("log", header) and all(map(is_flag, cells)):
            found[column] = "withdrawn"
        elif len(cells) <= _MOST_KINDS and any(statuses.is_only_telling("log", cell) for cell in cells):
            found[column] = "status"
    return {column: kind for column, kind in found.items() if counts(kind, column)}


def not_done(
    table: Table, column: int, kind: str, cells: DistinctCells, options: TableOptions, *, ask: bool
) -> Mask:
    senses = {c: said_of_row("log", kind, c, options) for c in cells.distinct if c is not None}
    unknown = [as_text(cell) for cell, sense in senses.items() if sense is None]
    # What every row says tells none from another.
    if unknown and ask and len(senses) > 1:
        answers = f"{unknown[0]}=keep", f"{unknown[0]}=skip"
        fix = f'give --log-status "{answers[0]}" or "{answers[1]}"' + " for each" * (len(unknown) > 1)
        cause = (
            f"were the cases with {some(map(repr, unknown))} under {table.label(column)} operated on? To say,"
            f' {fix}; --log-ignore "{table.handle(column)}" reads no such column'
        )
        raise refused(table, cause, "ambiguous", Ask("log_statuses", answers))
    return np.asarray(cells.read(lambda cell: cell is not None and senses[cell] == "skip") == 1)


def filters(table: Table, options: TableOptions) -> dict[int, list[str]]:
    return {column_headed(table, header): list(wanted) for header, wanted in options.skip.items()}


def filtered(cells: DistinctCells, wanted: list[str]) -> Mask:
    matches = matcher(wanted, map(as_text, cells.distinct))

    def hit(cell: Cell) -> bool:
        return matches(as_text(cell))

    return np.asarray(np.nan_to_num(cells.read(hit), nan=hit(None)) == 1)


def unread_note(table: Table) -> list[str]:
    """Of the columns that sort the cases into a few kinds."""

    def marks(one: Unread) -> bool:
        sparse = any(map(is_unknown, table.column(one.column)))
        few = one.sort in ("flags", "names") and 1 - sparse < len(one.values) <= _MOST_KINDS
        return few or (sparse and statuses.is_telling("log", table.headers[one.column]))

    found = list(filter(marks, unread_columns(table)))
    if not found:
        return []
    header, value = (
        table.handle(found[0].column),
        found[0].values[-1] if found[0].sort in ("flags", "names") else "*",
    )
    labels = some(table.label(one.column) for one in found)
    return [
        f"Not read in the log, though it may mark cases unlike the list's: {labels}."
        f" Set such cases aside as with {typed('--log-skip', f'{header}={value}')}."
        f" Ignore a column as with {typed('--log-ignore', header)}."
    ]
