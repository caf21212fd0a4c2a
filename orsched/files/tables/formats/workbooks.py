"""XLSX, XLS and ODS files."""

import datetime
import io
import zipfile

from python_calamine import CalamineSheet, CalamineWorkbook

from orsched.files.tables.cells import Cell, Grid, cleaned
from orsched.files.tables.formats.amendments import Amendments
from orsched.files.tables.formats.ods import ods_amendments
from orsched.files.tables.formats.xlsx import xlsx_amendments
from orsched.model.errors import InputError

SIGNATURES = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MAX_UNPACKED = 1_500_000_000
_BLIND_TO_MERGES = "In XLSB a cell merged down several rows counts for the first only; XLSX reads it in all."


def read_workbook(file: str, data: bytes) -> list[Grid]:
    try:
        amendments = _amendments(data) if data.startswith(b"PK") else {}
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [book.get_sheet_by_name(name) for name in book.sheet_names]
        return [_grid(file, sheet, amendments.get(sheet.name)) for sheet in sheets]
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A damaged file can make calamine panic, which is no `Exception`.
        raise InputError(
            f"can't be opened as a workbook ({error}); it may be damaged or have a password", "malformed_file"
        ) from None


def _amendments(data: bytes) -> dict[str, Amendments]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > _MAX_UNPACKED:
            raise InputError("is far larger than any instance orsched plans", "too_large")
        if "xl/workbook.xml" in archive.namelist():
            return xlsx_amendments(archive)
        return ods_amendments(archive) if "content.xml" in archive.namelist() else {}


def _grid(file: str, sheet: CalamineSheet, amendments: Amendments | None) -> Grid:
    blind = amendments is None and sheet.merged_cell_ranges is None  # XLSB
    rows = _rows(sheet, amendments or Amendments())
    hidden = None if amendments is None else frozenset(amendments.hidden)
    struck = frozenset(amendments.struck if amendments else ())
    return Grid(file, sheet.name, rows, note=_BLIND_TO_MERGES if blind else "", hidden=hidden, struck=struck)


def _rows(sheet: CalamineSheet, amendments: Amendments) -> dict[int, list[Cell]]:
    rows: list[list[Cell]] = [list(map(cleaned, row)) for row in sheet.to_python(skip_empty_area=False)]
    for line, column in amendments.nearly_one:
        if rows[line][column] == datetime.time():
            rows[line][column] = datetime.timedelta(days=1)
    for (line, column), amended in amendments.cells.items():
        rows += [[] for _ in range(line + 1 - len(rows))]
        rows[line] += [None] * (column + 1 - len(rows[line]))
        rows[line][column] = amended
    # A cell merged down several rows, such as a room, belongs to each of them.
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or amendments.merged:
        for row in rows[top + 1 : bottom + 1]:
            if column < len(rows[top]) and any(cell is not None for cell in row):
                row += [None] * (column + 1 - len(row))
                row[column] = rows[top][column]
    return {number: row for number, row in enumerate(rows, 1) if any(cell is not None for cell in row)}
