"""The headers of a grid, and the rows that stand under them."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from itertools import islice

from attrs import evolve

from orsched.files.tables.cells import Cell, Grid, as_text, attempt, is_nothing, squeezed
from orsched.files.tables.phrasing import some
from orsched.files.tables.structure import layout
from orsched.files.tables.structure.headers import VAGUE, fields_named
from orsched.files.tables.values.dates import looks_dated
from orsched.files.tables.values.numbers import minutes


def headers_and_rows(
    grid: Grid, header_number: int, note: Callable[[str], object]
) -> tuple[list[str], dict[int, list[Cell]]]:
    """All of one width. What is skipped gets a `note`. A header's number that is no row's means none."""
    width = max(map(len, grid.rows.values()))
    padded = {number: row + [None] * (width - len(row)) for number, row in grid.rows.items()}
    header = padded.get(header_number, [None] * width)
    headers = list(map(as_text, header))
    if above := [number for number in padded if number < header_number]:
        note(f"Skipped above the header: row {some(above)}.")
    if header_number not in padded:
        note("There is no header: the first row is read like the others.")
    # A long export repeats its header on each page.
    rows = {n: row for n, row in padded.items() if n > header_number and row != header}
    if header_number in padded and layout.is_units_row(units := rows.get(header_number + 1, ["no"])):
        del rows[header_number + 1]
        note(f"Read as units: row {header_number + 1}.")
        for k, unit in enumerate(map(as_text, units)):
            headers[k] += f" ({unit.strip('()[]')})" if squeezed(unit) else ""
    return headers, rows


def with_header(grid: Grid, table: str, mapped: Collection[str]) -> tuple[Grid, int]:
    """The header's row number, which is 0 if there is none, and the grid that it counts in."""
    number, _ = layout.header_row(grid, table, mapped)
    if (first := _first_row_of_data(grid, table, number)) is None:
        return grid, number
    # A header with gaps in it passes for a title.
    above = (fields_named(table, as_text(cell)) for cell in grid.rows.get(first - 1, ()))
    if any(rank[0] < VAGUE for named in above for rank in named.values()):
        return grid, first - 1
    return evolve(grid, rows={n: row for n, row in grid.rows.items() if n >= first}), 0


def _first_row_of_data(grid: Grid, table: str, header_number: int) -> int | None:
    """If the table has no header: what passes for one has numbers or dates, just where the other rows do."""

    def shape(cell: Cell) -> str | None:
        if is_nothing(cell):
            return None
        return "number" if attempt(minutes, cell) is not None else "date" if looks_dated(cell) else ""

    texts = list(map(as_text, grid.rows[header_number]))
    if not re.search(r"\d", "".join(texts)) or any(
        fields_named(table, t).get("id", [VAGUE])[0] < VAGUE for t in texts
    ):
        return None
    header = list(map(shape, grid.rows[header_number]))
    rows = {n: list(map(shape, row)) for n, row in islice(grid.rows.items(), 60)}
    alike = [
        n
        for n, own in rows.items()
        if any(own) and all(None in pair or pair[0] == pair[1] for pair in zip(header, own, strict=False))
    ]
    return alike[0] if any(header) and 2 * len(alike) > sum(n >= header_number for n in rows) else None


def uneven_rows(grid: Grid, header_number: int, rows: Mapping[int, list[Cell]]) -> Iterator[tuple[int, str]]:
    """With their causes. A separator in an unquoted cell moves the cells after it under wrong headers."""
    width, separator = len(grid.rows.get(header_number) or max(grid.rows.values(), key=len)), grid.separator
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
