"""The codes of the English NHS's waiting-list extract, which don't all mean what a class would."""

import re

from orsched.files.table_options import TableOptions
from orsched.files.tables.cells import Cell, as_text, squeezed
from orsched.files.tables.structure.table import Table

_POSTPONED = re.compile(r"p?([56])\b", re.IGNORECASE)
_SPLIT_CLASS = re.compile(r"p?1[ab]\b", re.IGNORECASE)
# Routine, urgent and two-week wait, as classes.
_PRIORITY_TYPES: dict[str, Cell] = {"1": 3, "2": 2, "3": 1}
PRIORITY_TYPE_NOTE = (
    "holds NHS priority types: 3 (two-week wait) is class 1, 2 (urgent) is 2, 1 (routine) is 3"
)


def postponed_rows(table: Table, options: TableOptions) -> dict[int, str]:
    """P5 and P6 are patients who chose to wait, unless the hospital has classes of those names."""
    reasons = {}
    classes = table.columns.get("urgency"), table.columns.get("priority")
    for column, header in enumerate(table.headers):
        named = "procedurepriority" in squeezed(header)
        texts = list(map(as_text, table.column(column))) if named or column in classes else []
        if named or any(map(_SPLIT_CLASS.match, texts)):
            for k, code in enumerate(map(_POSTPONED.match, texts)):
                if code and not {code[1], f"p{code[1]}"} & options.class_weights.keys():
                    reasons[k] = f"P{code[1]}: postponed by the patient"
    return reasons


def has_priority_types(table: Table, field: str) -> bool:
    codes = {as_text(cell) for cell in table.cells(field) if cell is not None}
    return squeezed(table.header(field)).startswith("prioritytype") and codes <= _PRIORITY_TYPES.keys()


def class_of_type(cell: Cell) -> Cell:
    return _PRIORITY_TYPES[as_text(cell)]


def classes_by_type(table: Table) -> list[Cell]:
    """For each row, what an unread column of priority types says."""
    column = next((k for k, h in table.spare_columns() if squeezed(h).startswith("prioritytype")), None)
    table.heeded |= set() if column is None else {column}
    cells = [None] * len(table) if column is None else table.column(column)
    known = _PRIORITY_TYPES | {"routine": 3, "urgent": 2, "twoweekwait": 1, "2ww": 1}
    return [known.get(squeezed(as_text(cell))) for cell in cells]
