"""XLSX, XLS and ODS files."""

import io
import re
import zipfile
from xml.etree import ElementTree

from python_calamine import CalamineSheet, CalamineWorkbook

from orsched.files.tables.cells import UNSAVED_FORMULA, Cell, Grid, cleaned
from orsched.model.errors import InputError

SIGNATURES = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MAX_UNPACKED = 1_500_000_000
_MAX_CELLS = 30_000_000
_FILLED_CELL = re.compile(rb"<(?:\w+:)?c ([^>]*[^/>])>(.*?)</(?:\w+:)?c>", re.DOTALL)

Corrections = dict[tuple[int, int], str]


def read_workbook(file: str, data: bytes) -> list[Grid]:
    try:
        corrections = _xlsx_corrections(data) if data.startswith(b"PK") else {}
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [book.get_sheet_by_name(name) for name in book.sheet_names]
        return [Grid(file, sheet.name, _rows(sheet, corrections.get(sheet.name, {}))) for sheet in sheets]
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A damaged file can make calamine panic, which is no `Exception`.
        raise InputError(
            f"can't be opened as a workbook ({error}); it may be damaged or have a password"
        ) from None


def _rows(sheet: CalamineSheet, corrections: Corrections) -> dict[int, list[Cell]]:
    rows: list[list[Cell]] = [list(map(cleaned, row)) for row in sheet.to_python(skip_empty_area=False)]
    for (line, column), text in corrections.items():
        rows += [[] for _ in range(line + 1 - len(rows))]
        rows[line] += [None] * (column + 1 - len(rows[line]))
        rows[line][column] = text
    # A cell merged down several rows, such as a room, belongs to each of them.
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or ():
        for row in rows[top + 1 : bottom + 1]:
            if column < min(len(row), len(rows[top])) and any(cell is not None for cell in row):
                row[column] = rows[top][column]
    return {number: row for number, row in enumerate(rows, 1) if any(cell is not None for cell in row)}


def _xlsx_corrections(data: bytes) -> dict[str, Corrections]:
    """By sheet, the cells that calamine reads otherwise than a user sees them."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > _MAX_UNPACKED:
            raise InputError("is far larger than any instance orsched plans")
        if "xl/workbook.xml" not in archive.namelist():
            return {}
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.get("Id"): link.get("Target", "").removeprefix("/xl/") for link in links}
        digits = _padded_styles(archive)
        found = {}
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
            link = next(value for key, value in sheet.items() if key.endswith("}id"))
            if (part := f"xl/{targets[link]}") in archive.namelist():
                found[sheet.get("name", "")] = _corrections(archive.read(part), digits)
        return found


def _padded_styles(archive: zipfile.ZipFile) -> dict[bytes, int]:
    """The styles that show 7 as 007, each with its number of digits."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = {each.get("numFmtId"): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/*")}
    used = (codes.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/*"))
    return {b"%d" % k: len(code) for k, code in enumerate(used) if re.fullmatch("00+", code)}


def _corrections(xml: bytes, digits: dict[bytes, int]) -> Corrections:
    """Errors and formulas with no result, which would pass for empty cells, and zero-padded numbers."""
    found, height, width = {}, 0, 0
    for cell in _FILLED_CELL.finditer(xml):
        attributes = dict(re.findall(rb'(\w+)="([^"]*)"', cell[1]))
        if not (address := re.fullmatch(rb"([A-Z]+)(\d+)", attributes.get(b"r", b""))):
            continue
        column = sum((letter - 64) * 26**k for k, letter in enumerate(reversed(address[1]))) - 1
        place = int(address[2]) - 1, column
        height, width = max(height, place[0] + 1), max(width, column + 1)
        value = match[1].decode() if (match := re.search(rb"[<:]v>([^<]+)<", cell[2])) else ""
        kind = attributes.get(b"t", b"n")
        if kind == b"e":
            found[place] = value or "#N/A"
        elif kind == b"n" and not value and re.search(rb"[<:]f[ >]", cell[2]):
            found[place] = UNSAVED_FORMULA
        elif kind == b"n" and value.isdigit() and attributes.get(b"s") in digits:
            found[place] = value.zfill(digits[attributes[b"s"]])
    if height * width > _MAX_CELLS:
        raise InputError(
            f"has a sheet of {height:,} rows by {width:,} columns; clear the cells far outside the table"
        )
    return found
