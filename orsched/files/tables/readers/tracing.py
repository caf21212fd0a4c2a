"""Leads each fault that validation finds back to the cell that it came from."""

from collections.abc import Mapping, Sequence
from typing import Any

from attrs import evolve, frozen

from orsched.files.tables.structure.table import Table
from orsched.model.errors import Fault


@frozen
class Tracer:
    source: str
    document: Mapping[str, Any]
    tables: Mapping[str, Table]
    block_rows: Sequence[int]  # the row that each block came from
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
        elif len(steps) < 2 or int(steps[0]) >= len(self.block_rows if name == "blocks" else table):
            table.refuse(None, "", fault.cause, fault.kind)
        else:
            row = self.block_rows[int(steps[0])] if name == "blocks" else int(steps[0])
            cause = fault.cause + self._elsewhere(fault, table, row)
            table.refuse(row, table.origin(row, steps[1:]), cause, fault.kind)
        return []

    def _elsewhere(self, fault: Fault, table: Table, row: int) -> str:
        """The other place that has a part in the fault."""
        if fault.kind == "duplicate_id":
            ids = [each.get("id") for each in self.document[table.name]]
            return f", also in row {table.row_numbers[first]}" if (first := ids.index(ids[row])) < row else ""
        if fault.kind == "unknown_room" and "rooms" in self.tables:
            return f" (the rooms are listed in {self.tables['rooms'].grid})"
        return ""
