"""The Turnover sheet: two values, or a matrix with patient ids along the top and down the side."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from orsched.files.tables.cells import Ask, Cell, Grid, UnreadableError, as_text, squeezed
from orsched.files.tables.phrasing import some
from orsched.files.tables.structure.faults import place
from orsched.files.tables.structure.table import Table, records
from orsched.files.tables.values import numbers
from orsched.model import values
from orsched.model.errors import Fault

CORNER = "from / to"
Matrix = dict[str, dict[str, Any]]


def _minutes(cell: Cell) -> int:
    if cell is None:
        raise UnreadableError("is missing", "missing")
    minutes = numbers.rounded_up(numbers.minutes(cell))
    if cause := values.whole()(minutes):
        raise UnreadableError(cause)
    return minutes


def read_pair(table: Table) -> dict[str, Any]:
    fields = "same_surgeon", "other_surgeon"
    for field in fields:
        table.require(field)
    if len(table) > 1:
        table.refuse(1, "same_surgeon", "turnover takes one row of values", "bad_value")
    return records({field: table.read(field, _minutes) for field in fields})[0]


def is_matrix(grid: Grid) -> bool:
    corner = next(iter(grid.rows.values()))[0]
    return squeezed(as_text(corner)) in (squeezed(CORNER), "from", "id", "patient") or (
        corner is None and len(grid.rows) > 2
    )


def read_matrix(grid: Grid, faults: list[Fault]) -> Matrix:
    (top, header), *rows = grid.rows.items()
    columns = {k: as_text(cell) for k, cell in enumerate(header) if k and cell is not None}
    if len(set(columns.values())) < len(columns):
        faults.append(Fault("names a patient twice", place(grid, top), grid.file, kind="duplicate_id"))
    read = cache(_minutes)
    matrix: Matrix = {}
    for number, row in rows:
        if (first := as_text(row[0])) in matrix:
            faults.append(
                Fault(f"duplicate id {first!r}", place(grid, number, 0), grid.file, kind="duplicate_id")
            )
        matrix[first] = dict.fromkeys(columns.values(), 0)
        for k, second in columns.items():
            try:
                matrix[first][second] = read(row[k] if k < len(row) else None)
            except UnreadableError as error:
                if first != second:
                    faults.append(error.fault(place(grid, number, k, second), grid.file))
    return matrix


def in_order(matrix: Matrix, ids: Sequence[str]) -> dict[str, Any]:
    """The matrix for these patients, who may be a new list."""
    columns = next(iter(matrix.values()), {})
    if absent := [id for id in ids if id not in matrix or id not in columns]:
        raise UnreadableError(
            f"the turnover matrix lacks the patients {some(map(repr, absent))}; add them, or give --turnover",
            "missing",
            Ask("turnover"),
        )
    return {"matrix": [[matrix[first][second] for second in ids] for first in ids]}
