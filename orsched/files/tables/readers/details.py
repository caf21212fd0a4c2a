"""Labels and text that go with a patient, for print and for plugins."""

import datetime
from typing import Any

from attrs import evolve

from orsched.files.table_options import TableOptions
from orsched.files.tables.cells import Ask, Cell, as_text, is_nothing, json_object, words
from orsched.files.tables.detail_words import DETAILS, FAMILY_NAME, GIVEN_NAME, NAME, SECOND_FAMILY_NAME
from orsched.files.tables.rule_words import PATIENT
from orsched.files.tables.structure.columns import find_column
from orsched.files.tables.structure.headers import detail_label
from orsched.files.tables.structure.table import Table
from orsched.files.tables.values.numbers import refusal

DETAIL_FIELD = "details: "
COMMENTS = "comments"
_GIVEN_NAME, _SECOND_FAMILY_NAME = "given name", "second family name"


def find_details(table: Table, options: TableOptions) -> None:
    """The columns headed `details: LABEL`, those that every list prints, and those that were asked for."""
    for column, header in table.spare_columns():
        if (label := detail_label(header)) and table.columns.setdefault(
            DETAIL_FIELD + label, column
        ) != column:
            table.give_up(DETAIL_FIELD + label, f"two columns are headed {header!r}", "given_twice")
    taken = {
        field.removeprefix(DETAIL_FIELD).lower() for field in table.columns if field.startswith(DETAIL_FIELD)
    }
    usual = {label: table.find(headers) for label, headers in DETAILS.items()}
    for label, found in {"name": _name_column(table), **usual}.items():
        if found is not None and label not in taken and label not in options.details:
            table.columns[DETAIL_FIELD + label] = found
    for part, headers in (_GIVEN_NAME, GIVEN_NAME), (_SECOND_FAMILY_NAME, SECOND_FAMILY_NAME):
        if DETAIL_FIELD + "name" in table and (found := table.find(headers)) is not None:
            table.columns[part] = found
    for label, header in options.details.items():
        _take(table, label, header)


def _name_column(table: Table) -> int | None:
    """Beside a family name, the Italian "Nome" is the given one."""
    whole, family = table.find(NAME, "id"), table.find(FAMILY_NAME)
    if family is not None:
        if whole is not None and table.find(GIVEN_NAME) is None and len(words(table.headers[whole])) == 1:
            table.columns[_GIVEN_NAME] = whole
        return family
    if whole is None and (whole := table.find(PATIENT, "id", "person")) is not None:
        texts = [as_text(cell) for cell in table.column(whole) if cell is not None]
        return whole if any(" " in t for t in texts) and not any(map(str.isdigit, "".join(texts))) else None
    return table.find(GIVEN_NAME) if whole is None else whole


def _take(table: Table, label: str, header: str) -> None:
    if (column := find_column(header, table.headers)) is not None:
        printed = {k for field, k in table.columns.items() if field.startswith(DETAIL_FIELD)}
        if label != header:
            table.columns[DETAIL_FIELD + label] = column
        elif column not in printed:  # One that is printed anyway keeps its usual label.
            table.columns[DETAIL_FIELD + (table.headers[column] or label)] = column
    elif header:
        cause = f"--detail: no column is headed {header!r}; the headers are {table.quoted_headers}"
        ask = Ask("details", tuple(filter(None, table.headers)))
        table.give_up(DETAIL_FIELD + label, cause, "missing_column", ask)


def add_details(table: Table, patients: list[dict[str, Any]], options: TableOptions) -> None:
    """Also from a column of JSON objects, which can hold any label."""
    for patient, details in zip(patients, table.read("details", _labelled), strict=True):
        patient["details"] = details or {}
    for field in [field for field in table.columns if field.startswith(DETAIL_FIELD)]:
        # Under "Allergies", "None" is something to print. So is #N/A, which need not stop a plan.
        for patient, cell in zip(patients, table.cells(field), strict=True):
            patient["details"] |= {} if cell is None else {field.removeprefix(DETAIL_FIELD): _printed(cell)}
    for field in table.family("remarks") if COMMENTS not in options.details else ():
        printed = [
            f for f, k in table.columns.items() if f.startswith(DETAIL_FIELD) and k == table.columns[field]
        ]
        for patient, cell in zip(patients, table.cells(field), strict=True):
            if not printed and not is_nothing(cell):
                said = patient["details"].get(COMMENTS), _printed(cell)
                patient["details"][COMMENTS] = "; ".join(filter(None, said))
    for part, joint in (_SECOND_FAMILY_NAME, " "), (_GIVEN_NAME, ", "):
        for patient, cell in zip(patients, table.cells(part), strict=True):
            if cell is not None and DETAIL_FIELD + "name" in table:
                parts = patient["details"].get("name"), as_text(cell)
                patient["details"]["name"] = joint.join(filter(None, parts))


def name_those_left_out(table: Table) -> None:
    def who(row: list[Cell]) -> str:
        family, second, given, number = (
            as_text(row[table.columns[field]]) if field in table else ""
            for field in (DETAIL_FIELD + "name", _SECOND_FAMILY_NAME, _GIVEN_NAME, "person")
        )
        return ", ".join(filter(None, (f"{family} {second}".strip(), given, number)))

    pairs = zip(table.left_out, table.rows_left_out, strict=True)
    table.left_out = [evolve(entry, who=who(row)) for entry, row in pairs]


def _printed(cell: Cell) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    return as_text(cell).removesuffix(" 00:00:00") if isinstance(cell, datetime.datetime) else as_text(cell)


def _labelled(cell: Cell) -> dict[str, object]:
    if (found := json_object(cell)) is None:
        raise refusal(cell, 'labels and text such as {"Side": "Left"}')
    return found
