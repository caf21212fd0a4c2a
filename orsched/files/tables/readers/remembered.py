"""The sheet on which a converted instance keeps its notes and the rows that were set aside."""

from collections.abc import Collection, Mapping
from typing import Any

from orsched.files.tables.cells import Cell, Grid, as_text
from orsched.files.tables.structure.account import prefix
from orsched.files.tables.vocabulary import HEADERS

SHEET = "reading notes"
HEADER: list[Cell] = ["kind", "text", "table", "id"]


def read_remembered(grid: Grid) -> dict[str, list[dict[str, str]]]:
    """The instance's fields. A row with an id was set aside, and any other is a note."""
    notes, set_aside = [], []
    for row in (row for row in grid.rows.values() if row[:4] != HEADER):
        kind, text, table, id = map(as_text, [*row, None, None, None][:4])
        if id:
            set_aside.append(
                {"table": table or "patients", "id": id, "reason": text, "kind": kind or "other"}
            )
        elif text:
            notes.append({"text": text, "kind": kind or "other"})
    return {"notes": notes, "set_aside": set_aside}


def still_true(document: Mapping[str, Any], replaced: Collection[str], *, overruled: bool) -> dict[str, Any]:
    """Without what was said of `replaced` tables or, if options have `overruled` them, of the whole."""

    def holds(entry: Any) -> bool:
        if isinstance(entry, dict) and "table" in entry:
            return str(entry["table"]) not in replaced
        text = str(entry.get("text") if isinstance(entry, dict) else entry)
        table = next((name for name in HEADERS if text.startswith(prefix(name))), None)
        return not overruled if table is None else table not in replaced

    lists = {name: document.get(name) for name in ("notes", "set_aside")}
    return {
        name: list(filter(holds, entries)) for name, entries in lists.items() if isinstance(entries, list)
    }
