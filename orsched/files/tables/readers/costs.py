"""The costs that the tables state. They count against scores, so a column of money is never taken for one."""

import unicodedata
from collections.abc import Sequence

from orsched.files.tables.cells import Cell, as_text, is_nothing, words
from orsched.files.tables.cost_words import CURRENCIES
from orsched.files.tables.structure.columns import column_key
from orsched.files.tables.structure.table import Table
from orsched.files.tables.values import numbers


def read_costs(table: Table, field: str, meant: Sequence[bool] = ()) -> list[float | None]:
    """A vague header is believed if only the rows where a cost is `meant` have one."""
    cells = table.cells(field)
    if table.has_values(field) and field not in table.settled:
        stray = field in table.vague and any(
            _is_amount(cell) and not expected for cell, expected in zip(cells, meant, strict=True)
        )
        if stray or any(map(_names_currency, {table.header(field), *cells})):
            fix = f'--column {column_key(table.name, field)}="{table.header(field)}"'
            table.pass_over(field, f"as it may be money. If it is in points of score, give {fix}")
    mark = numbers.decimal_mark(cells) or table.mark
    return table.read(field, lambda cell: numbers.number(cell, mark))


def _is_amount(cell: Cell) -> bool:
    return not is_nothing(cell) and not (numbers.is_number(cell) and numbers.number(cell) == 0)


def _names_currency(cell: Cell) -> bool:
    text = as_text(cell)
    return "Sc" in map(unicodedata.category, text) or not set(words(text)).isdisjoint(CURRENCIES.split())
