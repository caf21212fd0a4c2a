"""The sheet on which a converted instance keeps its notes, the rows that were set aside and its handover."""

from collections.abc import Collection, Mapping
from typing import Any

from orsched.files.tables.cells import Cell, Grid, as_text, json_object
from orsched.files.tables.structure.account import prefix
from orsched.files.tables.vocabulary import HEADERS
from orsched.model.handover import HANDOVER_NOTES

SHEET = "reading notes"
HEADER: list[Cell] = ["kind", "text", "table", "id", "who"]
# In the column "table" of a row whose text is a part of that field, as JSON.
HANDOVER, SCORING = "after", "scoring"


def read_remembered(grid: Grid) -> dict[str, Any]:
    """The instance's fields. A row with an id was set aside, and one with only text is a note."""
    notes, set_aside, parts = [], [], {HANDOVER: list[str](), SCORING: []}
    for row in (row for row in grid.rows.values() if row[:4] != HEADER[:4]):
        kind, text, table, id, who = map(as_text, [*row, None, None, None, None][:5])
        if id:
            set_aside.append(
                {"table": table or "patients", "id": id, "reason": text, "kind": kind or "other", "who": who}
            )
        elif text and table in parts:
            parts[table].append(text)
        elif text:
            notes.append({"text": text, "kind": kind or "other"})
    objects = {name: _joined(texts) if texts else None for name, texts in parts.items()}
    return {"notes": notes, "set_aside": set_aside, **objects}


def _joined(texts: list[str]) -> object:
    """Text that is no part of an object comes back as it is, for validation to refuse."""
    whole: dict[str, Any] = {}
    for text in texts:
        if (part := json_object(text)) is None:
            return text
        for name, value in part.items():
            more = isinstance(value, list) and isinstance(whole.get(name), list)
            whole[name] = whole[name] + value if more else value
    return whole


def still_true(document: Mapping[str, Any], replaced: Collection[str], *, overruled: bool) -> dict[str, Any]:
    """Without what was said of `replaced` tables or, if options have `overruled` them, of the whole."""
    # Its beds are in the wards' `occupied`, so it lasts as long as they do.
    after = None if "wards" in replaced else document.get("after")

    def holds(entry: Any) -> bool:
        if isinstance(entry, dict) and "table" in entry:
            return str(entry["table"]) not in replaced
        if isinstance(entry, dict) and entry.get("kind") in HANDOVER_NOTES and after is not None:
            return True
        text = str(entry.get("text") if isinstance(entry, dict) else entry)
        table = next((name for name in HEADERS if text.startswith(prefix(name))), None)
        return not overruled if table is None else table not in replaced

    lists = {name: document.get(name) for name in ("notes", "set_aside")}
    kept = {name: list(filter(holds, rows)) for name, rows in lists.items() if isinstance(rows, list)}
    return {**kept, "after": after, "scoring": None if "patients" in replaced else document.get("scoring")}
