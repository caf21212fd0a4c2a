"""Finds the table in a sheet: its header, its rows, and the titles and notes around them."""

import math
import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from itertools import islice

from orsched.files.tables.cells import Cell, Grid, as_text, folded, squeezed
from orsched.files.tables.structure.headers import fields_named, is_unit
from orsched.files.tables.values.numbers import is_number
from orsched.files.tables.values.numbers import number as as_number

_TOTAL = re.compile(
    r"(grand |sub-? ?)?(totals?|total[ei]|totaal|sum|summe|gesamt|soma|suma|count)"
    r"( (of )?(patients|cases|rows|records|minutes|beds|hours|general|generale|geral))?( ?[:=].*| \d+)?"
)
_STATISTIC = re.compile(
    r"(mean|average|avg|median[ae]?|medi[ao]|promedio|moyenne|mittelwert|durchschnitt|gemiddelde?|st\.? ?dev"
    r"|m[ai][xn]im(um|o)|massimo|(min|max)(?=:))( (duration|durata|duracao|duracion|duree|dauer|duur))?:?"
)
_COMMENT = re.compile(r"(#+|//|\*+|--) |```")


def filled(row: Sequence[Cell]) -> list[Cell]:
    return [cell for cell in row if cell is not None]


def header_row(grid: Grid, table: str, mapped: Collection[str]) -> tuple[int, int]:
    """The header's row number, and how many fields it names. `mapped` are the headers given with --column."""
    top = {number: filled(row) for number, row in islice(grid.rows.items(), 60)}
    usual = Counter(map(len, top.values())).most_common(1)[0][0]
    wanted = set(map(squeezed, mapped))

    def named(cells: list[Cell]) -> int:
        texts = [cell for cell in cells if type(cell) is str]
        count = len({text for text in texts if fields_named(table, text) or squeezed(text) in wanted})
        # One familiar word, such as "Surgery", doesn't make a header of a title or of a row of data.
        alone = count == 1 and (2 * len(cells) <= usual or any(map(is_number, cells)))
        return 0 if alone or (_COMMENT.match(as_text(cells[0])) and count < 2) else count

    best = max(top, key=lambda number: (named(top[number]), named(top[number]) or len(top[number]) >= usual))
    return best, named(top[best])


def is_units_row(row: Sequence[Cell]) -> bool:
    return all(type(cell) is str and is_unit(cell) for cell in filled(row))


def is_remark(row: Sequence[Cell]) -> bool:
    """A comment or a total, wherever it stands."""
    first, *rest = filled(row)
    if type(first) is not str:
        return False
    if _TOTAL.fullmatch(folded(first)):
        return all(not isinstance(cell, str) or not cell.isalpha() for cell in rest)
    return bool(_COMMENT.match(first)) and not first[2:].strip().isdigit()


def summary_rows(rows: dict[int, list[Cell]], columns: Mapping[str, int]) -> list[int]:
    """Those that fill no column in use, and averages below the data."""
    strays = [n for n, row in rows.items() if columns and all(row[k] is None for k in columns.values())]
    # "Media" is an urgency too.
    classes = columns.get("urgency"), columns.get("priority")
    for number in sorted(rows.keys() - strays, reverse=True):
        (column, label), *rest = ((k, cell) for k, cell in enumerate(rows[number]) if cell is not None)
        is_label = _STATISTIC.fullmatch(folded(as_text(label))) and column not in classes
        if not (is_label and all(_has_digit(cell) for _, cell in rest)) and not _is_bare_sum(
            rows, number, columns
        ):
            break
        strays.append(number)
    return sorted(strays)


def _is_bare_sum(rows: dict[int, list[Cell]], last: int, columns: Mapping[str, int]) -> bool:
    """A row with no id, whose duration is that of all the rows above."""
    if "id" not in columns or "duration" not in columns or rows[last][columns["id"]] is not None:
        return False
    cells = [row[columns["duration"]] for n, row in rows.items() if n <= last]
    *above, total = [as_number(cell) if is_number(cell) else 0 for cell in cells]
    return len(above) > 1 and total > 0 and math.isclose(total, sum(above))


def footer_rows(rows: dict[int, list[Cell]], key: int) -> list[int]:
    """The prose below the data. Column `key` is one that every row of data fills."""
    numbers = list(rows)
    data = len(numbers)
    while data and not _is_value(rows[numbers[data - 1]][key]):
        data -= 1
    starts_with_prose = any(_is_prose(filled(rows[number])[0]) for number in numbers[:data])
    for position in range(data, len(numbers)):
        cells = filled(rows[numbers[position]])
        set_apart = position > 0 and numbers[position] > numbers[position - 1] + 1
        # An unfinished last row is a fault to report, not a note.
        if _is_prose(cells[0]) and (
            len(cells) == 1 or not starts_with_prose or (set_apart and len(cells) < 3)
        ):
            continue
        data = position + 1
    return numbers[data:]


def _is_prose(cell: Cell) -> bool:
    return type(cell) is str and (" " in cell or cell.endswith(":") or not any(map(str.isalnum, cell)))


def _is_value(cell: Cell) -> bool:
    return cell is not None and not (
        _is_prose(cell) and len(as_text(cell).split()) > 2 and not _has_digit(cell)
    )


def _has_digit(cell: Cell) -> bool:
    return any(map(str.isdigit, as_text(cell)))
