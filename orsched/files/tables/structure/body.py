"""The headers of a grid, and the rows that stand under them."""

from collections.abc import Callable, Iterator, Mapping

from orsched.files.tables.cells import Cell, Grid, as_text, squeezed
from orsched.files.tables.phrasing import some
from orsched.files.tables.structure import layout


def headers_and_rows(
    grid: Grid, header_number: int, note: Callable[[str], object]
) -> tuple[list[str], dict[int, list[Cell]]]:
    """All of one width. What is skipped gets a `note`."""
    width = max(map(len, grid.rows.values()))
    padded = {number: row + [None] * (width - len(row)) for number, row in grid.rows.items()}
    header = padded[header_number]
    headers = list(map(as_text, header))
    if above := [number for number in padded if number < header_number]:
        note(f"Skipped above the header: row {some(above)}.")
    # A long export repeats its header on each page.
    rows = {n: row for n, row in padded.items() if n > header_number and row != header}
    if layout.is_units_row(units := rows.get(header_number + 1, ["no"])):
        del rows[header_number + 1]
        note(f"Read as units: row {header_number + 1}.")
        for k, unit in enumerate(map(as_text, units)):
            headers[k] += f" ({unit.strip('()[]')})" if squeezed(unit) else ""
    return headers, rows


def uneven_rows(grid: Grid, header_number: int, rows: Mapping[int, list[Cell]]) -> Iterator[tuple[int, str]]:
    """With their causes. A separator in an unquoted cell moves the cells after it under wrong headers."""
    width, separator = len(grid.rows[header_number]), grid.separator
    long = [number for number in rows if len(grid.rows[number]) > width]
    for number in long if separator else ():
        if layout.filled(rows[number][width:]) or 2 * len(long) < len(rows):
            yield number, f"has more cells than the header; put quotes round a value with {separator!r}"
    for number in rows if separator == " " else ():
        if len(grid.rows[number]) < width:
            yield (
                number,
                "has fewer cells than the header, and spaces don't show which is empty; write - there",
            )
