"""Leads each fault that validation finds back to the cell that it came from."""

from collections.abc import Mapping, Sequence
from typing import Any

from attrs import evolve, frozen

from orsched.files.tables.cells import NO_ASK
from orsched.files.tables.structure.headers import fields_named
from orsched.files.tables.structure.table import Table
from orsched.model.errors import Fault


@frozen
class Tracer:
    source: str
    document: Mapping[str, Any]
    tables: Mapping[str, Table]
    settings: Mapping[str, tuple[str, str]]  # the file and place of each row of Settings

    def trace(self, fault: Fault) -> list[Fault]:
        """Hand the fault to its table. One that belongs to none comes back, with its file."""
        name, *steps = fault.path or ("",)
        table = self.tables.get(str(name))
        if name in ("defaults", "turnover") and steps and steps[0] in self.settings:
            file, place = self.settings[str(steps[0])]
            return [evolve(fault, file=file, place=place)]
        if table is None:
            return [evolve(fault, file=self.source)]
        if name == "turnover":
            table.refuse(0, str(steps[0]), fault.cause, fault.kind)
        elif len(steps) < 2 or int(steps[0]) >= len(_rows(table)):
            table.refuse(None, "", fault.cause, fault.kind)
        else:
            row = _rows(table)[int(steps[0])]
            cause = fault.cause + self._elsewhere(fault, table, row)
            ask = NO_ASK
            if fault.kind == "duplicate_id" and "person" in fields_named(table.name, table.header("id")):
                cause += ". If one person may have several cases, number them by row with --column id="
                ask = table.without("id")
            table.refuse(row, table.origin(row, steps[1:]), cause, fault.kind, ask)
        return []

    def _elsewhere(self, fault: Fault, table: Table, row: int) -> str:
        """The other place that has a part in the fault."""
        if fault.kind == "duplicate_id" and table.record_rows is None:
            ids = [each.get("id") for each in self.document[table.name]]
            return f", also in row {table.row_numbers[first]}" if (first := ids.index(ids[row])) < row else ""
        if fault.kind == "unknown_room" and "rooms" in self.tables:
            return f" (the rooms are listed in {self.tables['rooms'].grid})"
        return ""


def _rows(table: Table) -> Sequence[int]:
    """The row that each record came from."""
    return range(len(table)) if table.record_rows is None else table.record_rows
