"""The rows of a log. Its first rows settle which columns to keep, so that a long one is quick to read."""

import io
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import islice
from operator import itemgetter
from pathlib import Path

from attrs import evolve, frozen

from orsched.files.source import MAX_BYTES
from orsched.files.table_options import TableOptions
from orsched.files.tables.cells import Cell, Grid, cleaned
from orsched.files.tables.formats.decoding import decoded
from orsched.files.tables.formats.delimited import read_delimited, split_records
from orsched.files.tables.formats.workbooks import SIGNATURES
from orsched.files.tables.structure import layout
from orsched.files.tables.structure.sources import table_grid
from orsched.files.tables.structure.table import Table
from orsched.model.errors import InputError

SAMPLE_ROWS = 2000
LONG_BYTES = 200_000
_WORDY = re.compile(r"\D{3}|[#*/-]")

Rows = Iterable[tuple[int, Sequence[Cell]]]


@frozen
class Body:
    numbers: list[int]
    columns: dict[int, Sequence[Cell]]
    shifted: list[int]  # the positions of rows whose cells are under the wrong headers


class LogSheet:
    """`sample` is the first rows, read as a waiting list. If `raw`, the body is yet to be `cleaned`."""

    def __init__(self, file: Path, options: TableOptions) -> None:
        grid, self._rows = _long_text(file, options) or _whole(file, options)
        head = dict(islice(grid.rows.items(), SAMPLE_ROWS))
        self.sample = Table("patients", evolve(grid, rows=head), options)
        self.raw = not isinstance(self._rows, Collection)

    def body(self, wanted: Collection[int]) -> Body:
        """The wanted columns. It can be read once."""
        table, columns = self.sample, sorted(wanted)
        header = table.grid.rows.get(table.header_number)
        width, needed = len(header or table.headers), max(columns) + 1
        first = min(table.row_numbers, default=table.header_number + 1)
        numbers, kept, shifted = list[int](), [], []
        pick = itemgetter(*columns, 0)  # always a tuple
        for number, row in self._rows:
            if number < first or not any(row) or row == header or _is_remark(row):
                continue
            if len(row) > width and table.grid.separator and any(map(cleaned, row[width:])):
                shifted.append(len(numbers))
            row = row if len(row) >= needed else [*row, *[None] * needed]
            numbers.append(number)
            kept.append(pick(row))
        return Body(numbers, {k: list(map(itemgetter(at), kept)) for at, k in enumerate(columns)}, shifted)


def _is_remark(row: Sequence[Cell]) -> bool:
    label = row[0] or next(filter(None, row))
    # Most rows start with an id or a date, and are told apart at a glance.
    return type(label) is str and bool(_WORDY.match(label)) and layout.is_remark([label, *row[1:]])


def _whole(file: Path, options: TableOptions) -> tuple[Grid, Rows]:
    grid = table_grid(file, "patients", options)
    return grid, grid.rows.items()


def _long_text(file: Path, options: TableOptions) -> tuple[Grid, Iterator[tuple[int, list[str]]]] | None:
    """None for any other file, and for any trouble that the usual reader has words for."""
    try:
        data = file.read_bytes() if LONG_BYTES < file.stat().st_size <= MAX_BYTES else b""
        if not data or data.startswith(SIGNATURES) or options.sheets:
            return None
        text, note = decoded(data, options.encoding)
        lines = list(io.StringIO(text.replace("\0", ""), newline=""))
        head = read_delimited(str(file), "".join(lines[:SAMPLE_ROWS]).encode(), "utf-8")
    except (OSError, InputError):
        return None
    if head.separator == " " or not head.rows:
        return None
    return evolve(head, note=note), enumerate(split_records(lines, head.separator), 1)
