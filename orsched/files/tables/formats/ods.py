"""The merged cells, errors, formulas with no result and long times of an ODS file."""

import datetime
import re
import zipfile
from itertools import product
from xml.parsers import expat

from orsched.files.tables.cells import UNSAVED_FORMULA, Cell, is_error
from orsched.files.tables.formats.amendments import Amendments, ensure_modest

_CELLS = "table:table-cell", "table:covered-table-cell"


def ods_amendments(archive: zipfile.ZipFile) -> dict[str, Amendments]:
    # Names are matched with their usual prefixes, as calamine matches them.
    scan, parser = _Scan(), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = scan.start, scan.end
    parser.CharacterDataHandler = scan.text
    with archive.open("content.xml") as content:
        parser.ParseFile(content)
    return scan.sheets


class _Scan:
    """Follows the place of each cell, which ODS gives only by counting."""

    def __init__(self) -> None:
        self.sheets: dict[str, Amendments] = {}
        self._sheet = Amendments()
        self._row = self._rows = self._column = self._width = 0
        self._hidden = False
        self._cell: dict[str, str] = {}
        self._depth = 0  # inside a cell, where a drawing may hold a table of its own
        self._shown: str | None = None  # None until the cell has a paragraph

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self._depth:
            self._depth += 1
            if tag == "text:p" and self._depth == 2:
                self._shown = ""
        elif tag == "table:table":
            self._sheet = self.sheets[attributes.get("table:name", "")] = Amendments()
            self._row = self._width = 0
        elif tag == "table:table-row":
            self._rows, self._column = int(attributes.get("table:number-rows-repeated", 1)), 0
            self._hidden = attributes.get("table:visibility") in ("collapse", "filter")
        elif tag in _CELLS:
            self._cell, self._shown, self._depth = attributes, None, 1

    def text(self, text: str) -> None:
        if self._depth > 1 and self._shown is not None:
            self._shown += text

    def end(self, tag: str) -> None:
        if self._depth:
            self._depth -= 1
            if not self._depth:
                self._end_cell()
        elif tag == "table:table-row":
            self._row += self._rows

    def _end_cell(self) -> None:
        first = self._column
        self._column += int(self._cell.get("table:number-columns-repeated", 1))
        if not ("office:value-type" in self._cell or "table:formula" in self._cell):
            return
        self._width = max(self._width, self._column)
        ensure_modest(self._row + self._rows, self._width)
        if self._hidden:
            self._sheet.hidden.update(range(self._row + 1, self._row + self._rows + 1))
        amended = _amended(self._cell, self._shown)
        below = int(self._cell.get("table:number-rows-spanned", 1)) - 1
        if amended is None and not below:
            return
        for row, column in product(range(self._row, self._row + self._rows), range(first, self._column)):
            if amended is not None:
                self._sheet.cells[row, column] = amended
            if below:
                self._sheet.merged.append(((row, column), (row + below, column)))


def _amended(cell: dict[str, str], shown: str | None) -> Cell:
    """What the cell holds, or None if calamine reads it well."""
    if cell.get("calcext:value-type") == "error":
        return shown if is_error(shown) else "#VALUE!"  # LibreOffice has codes of its own, such as Err:502
    # A program that doesn't calculate leaves nothing to show, and no result or 0.
    blank = shown is None and cell.get("office:value-type", "float") == "float"
    if "table:formula" in cell and blank and cell.get("office:value", "") in ("", "0", "0.0"):
        return UNSAVED_FORMULA
    time = re.fullmatch(r"PT(\d+)H(\d+)M(\d+(?:\.\d+)?)S", cell.get("office:time-value", ""))
    if time and int(time[1]) >= 24:
        return datetime.timedelta(hours=int(time[1]), minutes=int(time[2]), seconds=float(time[3]))
    return None
