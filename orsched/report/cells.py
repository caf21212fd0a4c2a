"""CSV files and workbooks in which users' text stays text, whatever it starts with."""

import csv
import datetime
import io
from collections.abc import Iterable, Sequence
from textwrap import wrap
from typing import Any

from attrs import frozen


@frozen
class Share:
    """A number from 0 to 1 that a workbook shows as a percentage."""

    value: float


Cell = str | int | float | Share | datetime.date | datetime.time | None

_FORMULA_SIGNS = ("=", "+", "-", "@")
_LINE_POINTS, _MOST_LINES = 15, 27  # a row is at most 409 points high


@frozen
class Sheet:
    name: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    title: str = ""  # printed at the top of each page
    alarm: str = ""  # under the title, in bold
    footer: str = ""
    hidden_rows: Sequence[int] = ()
    page_starts: Sequence[int] = ()  # positions in `rows` that begin a printed page
    widest: int = 60  # in characters; longer text wraps
    filtered: bool = True
    ruled_above: str = ""  # a formula, written for row 2, that picks the rows with a line above them


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel garbles accents."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_csv_cell, row) for row in (header, *rows))
    return text.getvalue().encode("utf-8-sig", "backslashreplace")


def _csv_cell(cell: Cell) -> object:
    if isinstance(cell, str):
        # CSV has no cell types: a leading apostrophe is what keeps a spreadsheet from running a formula.
        risky = cell.startswith(("\t", "\r", "\n")) or cell.lstrip().startswith(_FORMULA_SIGNS)
        return f"'{cell}" if risky else cell
    if isinstance(cell, datetime.time):
        return f"{cell:%H:%M}"
    return round(cell.value, 6) if isinstance(cell, Share) else cell


def xlsx_bytes(sheets: Iterable[Sheet]) -> bytes:
    """A workbook whose sheets have a frozen header, and print one page wide."""
    import xlsxwriter

    content = io.BytesIO()
    # In memory, so that no patient data lands in the temporary folder.
    with xlsxwriter.Workbook(
        content, {"in_memory": True, "default_format_properties": {"valign": "top"}}
    ) as book:
        formats = {
            "header": {"bold": True, "bg_color": "#1d3557", "font_color": "#ffffff"},
            "long": {"text_wrap": True},
            "rule": {"top": 1},
            Share: {"num_format": "0.0%"},
            datetime.date: {"num_format": "ddd d mmm yyyy", "align": "left"},
            datetime.time: {"num_format": "hh:mm", "align": "left"},
        }
        styles = {kind: book.add_format(properties) for kind, properties in formats.items()}
        for sheet in sheets:
            page = book.add_worksheet(sheet.name)
            _fill(page, sheet, styles)
            _lay_out(page, sheet, styles)
    return content.getvalue()


def _fill(page: Any, sheet: Sheet, styles: dict[Any, Any]) -> None:
    widths = [len(name) + 1 for name in sheet.header]
    for column, name in enumerate(sheet.header):
        _write_text(page, 0, column, name, styles["header"])
    for line, row in enumerate(sheet.rows, 1):
        for column, cell in enumerate(row):
            if isinstance(cell, str):
                widths[column] = max(widths[column], *map(len, cell.split("\n")))
                wraps = len(cell) > sheet.widest or "\n" in cell
                _write_text(page, line, column, cell, styles["long"] if wraps else None)
            elif isinstance(cell, datetime.date) and cell.year < 1900:  # before a workbook's calendar
                page.write_string(line, column, cell.isoformat())
            elif isinstance(cell, datetime.date | datetime.time):
                widths[column] = max(widths[column], 15 if isinstance(cell, datetime.date) else 5)
                page.write_datetime(line, column, cell, styles.get(type(cell)))
            elif isinstance(cell, Share):
                page.write_number(line, column, cell.value, styles[Share])
            elif cell is not None:
                page.write_number(line, column, cell)
        # Not every spreadsheet makes room for wrapped text by itself.
        parts = (c.split("\n") for c in row if isinstance(c, str) and (len(c) > sheet.widest or "\n" in c))
        lines = max((sum(len(wrap(part, sheet.widest)) or 1 for part in cell) for cell in parts), default=1)
        if line - 1 in sheet.hidden_rows:
            page.set_row(line, None, None, {"hidden": True})
        elif lines > 1:
            page.set_row(line, _LINE_POINTS * min(lines, _MOST_LINES))
    for column, most in enumerate(widths):
        page.set_column(column, column, min(max(most, 4), sheet.widest) + 1)


def _write_text(page: Any, line: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter takes such a string for its own XML and would copy it into the file unescaped.
        page.write_rich_string(line, column, text[:1], text[1:2], text[2:], *([style] if style else []))
    elif text:
        page.write_string(line, column, text, style)


def _lay_out(page: Any, sheet: Sheet, styles: dict[Any, Any]) -> None:
    page.freeze_panes(1, 0)
    if sheet.filtered and sheet.rows:
        page.autofilter(0, 0, len(sheet.rows), len(sheet.header) - 1)
    if sheet.ruled_above and sheet.rows:
        rule = {"type": "formula", "criteria": sheet.ruled_above, "format": styles["rule"]}
        page.conditional_format(1, 0, len(sheet.rows), len(sheet.header) - 1, rule)
    page.set_margins(0.4, 0.4)
    page.set_landscape()
    page.fit_to_pages(1, 0)
    page.repeat_rows(0)
    page.set_h_pagebreaks([row + 1 for row in sheet.page_starts if row])
    # In a page header & starts a code, and the whole may hold 255 characters.
    title = "".join(filter(str.isprintable, sheet.title))[:100].replace("&", "&&")
    alarm = f"\n&B{sheet.alarm}" if sheet.alarm else ""
    page.set_header(f"&L{title[:180].rstrip('&')}{alarm}&R&A, page &P of &N")
    page.set_footer(f"&L{sheet.footer}")
