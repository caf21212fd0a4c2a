"""What a case asks of its list beyond minutes: equipment, further surgeons, and a place first or last."""

from collections.abc import Collection, Mapping
from functools import partial
from typing import Any

from orsched.files.tables.cells import Cell, Exact, UnreadableError, as_text
from orsched.files.tables.structure.table import Table
from orsched.files.tables.values import choices, numbers
from orsched.files.tables.values.names import name_key, names_in


def needs_in(cell: Cell, known: Collection[str], *, people: bool = False) -> list[Any]:
    if name_key(as_text(cell)) not in known:
        # A surgeon may go by a number; under Equipment, 1 and 0 are a tick and its absence.
        tick = None if people or isinstance(cell, Exact) else {"1": True, "0": False}.get(as_text(cell))
        if tick or choices.says_yes(cell):
            raise UnreadableError(f"must name who or what is needed, not just {as_text(cell)!r}")
        if tick is False or choices.says_no(cell):
            return []
    return names_in(cell, known, people=people)


def add_needs(
    table: Table,
    patients: list[dict[str, Any]],
    resources: list[str],
    surgeons: set[str],
    partners: list[list[str]],
) -> None:
    """`surgeons` are keys, and `partners` share a row's own surgeon's cell.

    A column headed like a resource says yes or no for it.
    """
    ids = {name_key(id): id for id in resources}
    known = surgeons | ids.keys()
    columns: dict[str, list[Any]] = {
        "surgeon": partners,
        **{field: _needs(table, field, known) for field in table.family("needs")},
        "second_surgeon": table.read("second_surgeon", partial(needs_in, known=known, people=True)),
    }
    for column, header in table.spare_columns():
        if (id := ids.get(name_key(header))) and (field := f"needs {id}") not in table:
            table.columns[field] = column
            columns[field] = [[id] if wanted else [] for wanted in table.read(field, numbers.flag)]
    for k, patient in enumerate(patients):
        needs: list[Any] = []
        for field, cells in columns.items():
            earlier = {name_key(str(need)) for need in needs}
            for need in (need for need in cells[k] or () if name_key(str(need)) not in earlier):
                table.origins[k, "needs", len(needs)] = field
                needs.append(need)
        patient["needs"] = needs


def _needs(table: Table, field: str, known: set[str]) -> list[Any]:
    """Where the user names a column of yes and no, its header is what is needed."""
    cells = [cell for cell in table.cells(field) if not choices.is_unknown(cell)]
    ticks = all(choices.says_yes_or_no(c) or as_text(c) in ("0", "1") for c in cells)
    if field in table.settled and ticks and table.header(field):
        need = [table.header(field).rstrip("?")]
        return [need if choices.says_yes(cell) or as_text(cell) == "1" else [] for cell in table.cells(field)]
    return table.read(field, partial(needs_in, known=known))


def add_orders(table: Table, patients: list[dict[str, Any]]) -> None:
    def ticked(cell: Cell, order: str) -> str | None:
        if not numbers.is_flag(cell):
            return choices.order(cell)
        return order if numbers.flag(cell) else None

    columns: Mapping[str, list[str | None]] = {
        "order": table.read("order", choices.order),
        "first": table.read("first", partial(ticked, order="early")),
        "last": table.read("last", partial(ticked, order="late")),
    }
    for field, orders in columns.items():
        for k, order in enumerate(orders):
            if order and patients[k].setdefault("order", order) != order:
                table.refuse(k, field, "a case can't be both first and last on its list", "contradiction")
