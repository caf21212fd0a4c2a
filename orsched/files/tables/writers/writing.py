"""Writes an instance as a workbook or a folder of CSV files."""

import csv
import datetime
import io
import shutil
from pathlib import Path
from typing import Any

from orsched.files.atomic import ensure_writable, unwritable, write_atomically
from orsched.files.instance_json import write_instance
from orsched.files.tables.cells import Cell, as_text
from orsched.files.tables.readers import remembered
from orsched.files.tables.readers.defaults import DEFAULTS
from orsched.files.tables.readers.patients import TEXT_FIELDS
from orsched.files.tables.structure.sources import table_files
from orsched.files.tables.writers.drop_downs import drop_down
from orsched.files.tables.writers.guidance import field_of, note_on
from orsched.files.tables.writers.sheets import SheetMaker, Sheets
from orsched.model.instance import Instance

_LONGEST_CELL = 32_767
_SPARE_ROWS = 2000
_TEXT_COLUMNS = {*TEXT_FIELDS, "specialties", "surgeons", "needs", "second_surgeon", "pin_room"}


def write_any(instance: Instance, path: Path) -> None:
    if path.suffix.lower() == ".json":
        write_instance(instance, path)
    else:
        write_sheets(SheetMaker(instance).sheets(), path)


def write_sheets(sheets: Sheets, path: Path) -> None:
    if any(len(as_text(cell)) > _LONGEST_CELL for rows in sheets.values() for row in rows for cell in row):
        raise unwritable(path, f"a value is longer than the {_LONGEST_CELL:,} characters that a cell holds")
    if path.is_dir() or not path.suffix:
        _write_folder(sheets, path)
    elif path.suffix.lower() == ".xlsx":
        write_atomically(path, _workbook(sheets))
    else:
        raise unwritable(path, "name an .xlsx file, a folder (no extension) or, with convert, a .json file")


def _write_folder(sheets: Sheets, folder: Path) -> None:
    """Always every file, so that none is left over from an earlier instance."""
    files = {folder / f"{name.title()}.csv": _csv(rows) for name, rows in sheets.items()}
    earlier_notes = folder / f"{remembered.SHEET.title()}.csv"
    if earlier_notes.exists():
        files.setdefault(earlier_notes, _csv([remembered.HEADER]))
    new = not folder.is_dir()
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise unwritable(folder, error.strerror or str(error)) from None
    try:
        for table, path in table_files(folder):
            if table and path not in files:
                raise unwritable(folder, f"it already holds {table} in {path.name}")
        for path in files:
            ensure_writable(path)
        for path, content in files.items():
            write_atomically(path, content)
    except BaseException:
        if new:
            shutil.rmtree(folder, ignore_errors=True)
        raise


def _csv(rows: list[list[Cell]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([*row, *[None] * (len(rows[0]) - len(row))] for row in rows)
    # Without the byte-order mark, Excel garbles accents.
    return text.getvalue().encode("utf-8-sig")


def _workbook(sheets: Sheets) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(content, options) as book:
        styles = {
            "header": book.add_format({"bold": True, "bg_color": "#dce6f1", "bottom": 1}),
            "text": book.add_format({"num_format": "@"}),
            "date": book.add_format({"num_format": "yyyy-mm-dd", "align": "left"}),
        }
        for name, rows in sheets.items():
            _fill(book.add_worksheet(name.title()), name, rows, styles)
    return content.getvalue()


def _fill(page: Any, name: str, rows: list[list[Cell]], styles: dict[str, Any]) -> None:
    page.freeze_panes(1, 1)
    for column, header in enumerate(map(as_text, rows[0])):
        width = max(len(as_text(row[column])) for row in rows[:200] if column < len(row))
        field = field_of(name, header)
        # A text column keeps the zeros of an id that is typed into it later.
        page.set_column(
            column, column, min(width, 60) + 3, styles["text"] if field in _TEXT_COLUMNS else None
        )
        if rule := drop_down(name, field):
            page.data_validation(1, column, len(rows) + _SPARE_ROWS, column, rule)
    for line, row in enumerate(rows):
        setting = field_of(name, as_text(row[0])) if name == "settings" else ""
        for column, cell in enumerate(row):
            if column == 1 and setting in DEFAULTS:
                if rule := drop_down(name, setting):
                    page.data_validation(line, column, line, column, rule)
                # In a text cell, a 100% that is typed later doesn't turn into 1.
                page.write_string(line, column, as_text(cell), styles["text"])
            elif isinstance(cell, str):
                page.write_string(line, column, cell, None if line else styles["header"])
                is_label = column == 0 if name == "settings" else line == 0
                if is_label and (note := note_on(name, cell)):
                    page.write_comment(line, column, note, {"width": 320, "height": 40 + len(note) // 2})
            elif isinstance(cell, datetime.date) and cell.year > 1900:
                page.write_datetime(line, column, cell, styles["date"])
            elif isinstance(cell, int | float) and float(f"{cell:.16G}") == cell:
                page.write_number(line, column, cell)
            elif cell is not None:  # A workbook's numbers have 16 digits, and its dates start in 1900.
                page.write_string(line, column, str(cell))
