"""CSV and its relatives: semicolons, tabs, bars or spaces between the cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterator

from orsched.files.tables.cells import Cell, Grid, cleaned
from orsched.files.tables.formats.decoding import decoded
from orsched.model.errors import Fault, InputError

_SEPARATORS = ",;\t|"
_MAX_LINES = 200_000


def read_delimited(file: str, data: bytes, encoding: str | None) -> Grid:
    text, note = decoded(data, encoding)
    if re.match(r"\s*(<[!?a-zA-Z]|%PDF|\{\s*\")", text) or text.count("\0") > len(text) / 4:
        raise InputError(
            "isn't a table; open it in a spreadsheet program and save it as XLSX or CSV", "wrong_format"
        )
    if max(text.count("\n"), text.count("\r")) > _MAX_LINES:
        raise InputError(f"has over {_MAX_LINES:,} lines, far more than orsched plans", "too_large")
    lines = re.findall(r"[^\r\n]*(?:\r\n|\r|\n|$)", text.replace("\0", "").removesuffix("\x1a"))
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.IGNORECASE):
        separator, lines[0] = declared[1], "\n"
    else:
        separator = max(_SEPARATORS, key=lambda each: _regularity(lines[:200], each))
        if _is_spaced(lines[:200]):
            separator, lines = " ", _singly_spaced(lines)
    rows: dict[int, list[Cell]] = {}
    for number, record in enumerate(split_records(lines, separator), 1):
        if any(_holds_rows(cell, separator, len(record)) for cell in record):
            cause = "a quotation mark opens a cell that swallows the next rows; remove or close it"
            raise InputError([Fault(cause, f"row {number}", kind="malformed_file")])
        cells = [cleaned(cell) for cell in record]
        if any(cell is not None for cell in cells):
            rows[number] = cells
    return Grid(file, "", rows, separator, note)


def _is_spaced(lines: list[str]) -> bool:
    """Spaces are the last resort: most lines split alike at them, and few have any other separator."""
    filled = [line for line in lines if line.strip()]
    # A decimal comma is no separator.
    marked = sum(bool(re.search(r"[;\t|]|(?<!\d),|,(?!\d)", re.sub('"[^"]*"', "", line))) for line in filled)
    others = max(_regularity(filled, each)[0] for each in _SEPARATORS)
    alike, _ = _regularity(_singly_spaced(filled), " ")
    return alike > max(1, others, len(filled) / 2) and (not marked or 2 * others < len(filled))


def _singly_spaced(lines: list[str]) -> list[str]:
    """Where columns are lined up with runs of spaces, a single one is part of its cell."""
    plain = [f"{line.strip()}\n" for line in lines]
    cells = (re.split(" {2,}", line.strip()) for line in lines)
    lined_up = [" ".join(c if '"' in c or not c else f'"{c}"' for c in row) + "\n" for row in cells]
    return max(plain, lined_up, key=lambda each: _regularity(each[:200], " "))


def _regularity(lines: list[str], separator: str) -> tuple[int, int]:
    """How many rows split into the same number of cells, and that number."""
    widths = Counter(len(record) for record in split_records(lines, separator) if len(record) > 1)
    return max(((rows, width) for width, rows in widths.items()), default=(0, 0))


def split_records(lines: list[str], separator: str) -> Iterator[list[str]]:
    done = 0
    while done < len(lines):
        first, rest = done, map(lines.__getitem__, range(done, len(lines)))
        reader = csv.reader(rest, delimiter=separator, skipinitialspace=True, strict=True)
        try:
            for record in reader:
                done = first + reader.line_num
                yield record
        except csv.Error:
            # A stray quotation mark: keep its damage to its own line.
            yield _loosely_split(lines[done], separator)
            done += 1


def _loosely_split(line: str, separator: str) -> list[str]:
    mark = re.escape(separator)
    cells = re.findall(rf' *"((?:[^"]|"")*)" *{mark}|([^{mark}]*){mark}', line.rstrip("\r\n") + separator)
    return [quoted.replace('""', '"') or plain for quoted, plain in cells]


def _holds_rows(cell: str, separator: str, width: int) -> bool:
    # Prose has a space after its commas; rows of data have none.
    bare = cell.count(separator) - cell.count(f"{separator} ")
    return bare >= max(width - 1, 2) and ("\n" in cell or "\r" in cell)
