"""The errors, formulas with no result, zero-padded numbers and hidden or struck rows of an XLSX file."""

import re
import zipfile
from xml.etree import ElementTree

from orsched.files.tables.cells import UNSAVED_FORMULA
from orsched.files.tables.formats.amendments import Amendments, ensure_modest

_FILLED_CELL = re.compile(rb"<(?:\w+:)?c ([^>]*[^/>])>(.*?)</(?:\w+:)?c>", re.DOTALL)
_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row(?=[^>]*\shidden=["'](?:1|true))[^>]*\sr=["'](\d+)""")


def xlsx_amendments(archive: zipfile.ZipFile) -> dict[str, Amendments]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "").removeprefix("/xl/") for link in links}
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    has_styles = "xl/styles.xml" in archive.namelist()
    styles = ElementTree.fromstring(archive.read("xl/styles.xml") if has_styles else "<none/>")
    digits, struck, calculated = _padded_styles(styles), _struck_styles(styles), _is_calculated(book)
    found = {}
    for sheet in book.iterfind(".//{*}sheet"):
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        if (part := f"xl/{targets[link]}") in archive.namelist():
            found[sheet.get("name", "")] = _amendments(
                archive.read(part), digits, struck, calculated=calculated
            )
    return found


def _is_calculated(book: ElementTree.Element) -> bool:
    """A program that doesn't calculate saves 0 for each formula, and leaves the work to whoever opens it."""
    settings = {key: value for each in book.iterfind("{*}calcPr") for key, value in each.items()}
    return settings.get("fullCalcOnLoad") not in ("1", "true") and not any(
        settings.get(key) in ("0", "false") for key in ("calcCompleted", "calcOnSave")
    )


def _padded_styles(styles: ElementTree.Element) -> dict[bytes, int]:
    """The styles that show 7 as 007, each with its number of digits."""
    codes = {each.get("numFmtId"): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/*")}
    used = (codes.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/*"))
    return {b"%d" % k: len(code) for k, code in enumerate(used) if re.fullmatch("00+", code)}


def _struck_styles(styles: ElementTree.Element) -> set[bytes]:
    fonts = {
        str(k)
        for k, font in enumerate(styles.iterfind("{*}fonts/*"))
        if any(strike.get("val") not in ("0", "false") for strike in font.iterfind("{*}strike"))
    }
    used = enumerate(styles.iterfind("{*}cellXfs/*"))
    return {b"%d" % k for k, style in used if style.get("fontId") in fonts}


def _amendments(xml: bytes, digits: dict[bytes, int], struck: set[bytes], *, calculated: bool) -> Amendments:
    found, height, width = Amendments(), 0, 0
    for cell in _FILLED_CELL.finditer(xml):
        attributes = dict(re.findall(rb'(\w+)="([^"]*)"', cell[1]))
        if not (address := re.fullmatch(rb"([A-Z]+)(\d+)", attributes.get(b"r", b""))):
            continue
        column = sum((letter - 64) * 26**k for k, letter in enumerate(reversed(address[1]))) - 1
        place = int(address[2]) - 1, column
        height, width = max(height, place[0] + 1), max(width, column + 1)
        value = match[1].decode() if (match := re.search(rb"[<:]v>([^<]+)<", cell[2])) else ""
        kind = attributes.get(b"t", b"n")
        if attributes.get(b"s") in struck:
            found.struck.add(place[0] + 1)
        if kind == b"e":
            found.cells[place] = value or "#N/A"
        elif _lacks_result(kind, value, calculated=calculated) and re.search(rb"[<:]f[ >]", cell[2]):
            found.cells[place] = UNSAVED_FORMULA
        elif kind == b"n" and value.isdigit() and attributes.get(b"s") in digits:
            found.cells[place] = value.zfill(digits[attributes[b"s"]])
        elif kind == b"n" and value.startswith("0.99999"):
            found.nearly_one.append(place)
    ensure_modest(height, width)
    found.hidden = set(map(int, _HIDDEN_ROW.findall(xml)))
    return found


def _lacks_result(kind: bytes, value: str, *, calculated: bool) -> bool:
    if calculated:
        return kind == b"n" and not value
    return kind in (b"n", b"str") and value in ("", "0", "0.0")
