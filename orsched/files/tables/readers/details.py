"""Labels and text that go with a patient, for print and for plugins."""

from typing import Any

from orsched.files.tables.cells import Cell, as_text, json_object
from orsched.files.tables.structure.headers import detail_label
from orsched.files.tables.structure.table import Table
from orsched.files.tables.values.numbers import refusal


def add_details(table: Table, patients: list[dict[str, Any]]) -> None:
    """From each column headed `details: LABEL`, and from one of JSON objects, which can hold any label."""
    for patient, details in zip(patients, table.read("details", _labelled), strict=True):
        patient["details"] = details or {}
    for column, header in table.spare_columns():
        if not (label := detail_label(header)):
            continue
        if table.columns.setdefault(field := f"details: {label}", column) != column:
            table.give_up(field, f"two columns are headed {header!r}", "given_twice")
        # Under "Allergies", "None" is something to print.
        for patient, text in zip(patients, table.read(field, as_text, literally=True), strict=True):
            patient["details"] |= {} if text is None else {label: text}


def _labelled(cell: Cell) -> dict[str, object]:
    if (found := json_object(cell)) is None:
        raise refusal(cell, 'labels and text such as {"Side": "Left"}')
    return found
