"""A log's fields as columns of cells, and which of its rows are cases at all."""

import numpy as np

from orsched.files.table_options import TableOptions
from orsched.files.tables.cells import column_letter
from orsched.files.tables.log import emergencies, rows
from orsched.files.tables.log.columns import log_columns, refused, require_ids, require_names
from orsched.files.tables.log.sheet import LogSheet
from orsched.files.tables.log.values import DistinctCells
from orsched.files.tables.values import numbers


class LogFields:
    def __init__(self, sheet: LogSheet, options: TableOptions, *, to_learn: bool) -> None:
        self.table, self.options, self.raw = (table := sheet.sample), options, sheet.raw
        if not len(table):
            raise refused(table, "has no case below its header", "missing")
        self.at = at = log_columns(table, options.columns)
        (require_names if to_learn else require_ids)(table, at)
        self.notes = table.hours_told
        if "emergency" not in options.columns:
            found = emergencies.emergency_column(table, taken := set(at.values()))
            at |= {} if found is None else {"emergency": found}
            if to_learn and found is None and (unread := emergencies.unread_column(table, taken)):
                self.notes.append(
                    f"The cells under {unread!r} are not understood, so no emergency is set aside."
                )
        marks, filters = rows.status_columns(table), rows.filters(table, options)
        marks = {k: kind for k, kind in marks.items() if k not in at.values() or k == at.get("emergency")}
        used = at | {f"status{f' {n}' * (n > 1)}": k for n, k in enumerate(marks, 1)}
        self.headers = {name: table.headers[k] or f"column {column_letter(k)}" for name, k in used.items()}
        self.body = sheet.body({*used.values(), *filters, *table.hours.values()})
        self.filtered, self.not_done = np.zeros((2, len(self.body.numbers)), bool)
        for k, wanted in filters.items():
            self.filtered |= rows.filtered(self.cells(k), wanted)
        for k, kind in marks.items():
            cells = self.cells(k)
            # Under Status may stand whether a case was planned.
            told = k in (*filters, at.get("emergency")) or any(
                emergencies.is_elective(c, "") for c in cells.distinct
            )
            self.not_done |= rows.not_done(table, k, kind, cells, options, ask=not told)
        self.cases = ~(self.filtered | self.not_done)
        table.columns = used | {f"filter {k}": k for k in filters}
        table.heeded |= {k for k, header in enumerate(table.headers) if emergencies.flagged(header)}
        self.notes += rows.unread_note(table) if to_learn else []

    def column(self, field: str) -> DistinctCells:
        return self.cells(self.at.get(field))

    def cells(self, column: int | None) -> DistinctCells:
        cells = [None] * len(self.body.numbers) if column is None else self.body.columns[column]
        return DistinctCells(cells, raw=self.raw)

    def mark(self, column: DistinctCells) -> str:
        return numbers.decimal_mark(column.distinct) or self.options.decimal or self.table.mark or "."
