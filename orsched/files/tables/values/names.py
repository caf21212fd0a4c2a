"""One spelling for each specialty, ward, room and surgeon, across all the tables."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from typing import Any

from orsched.files.tables.cells import Cell, Exact, as_text, cleaned, folded, json_list, squeezed

# A patient with no ward goes to the one named like the specialty, so the two share their names.
_KINDS = (
    (
        ("wards", "id"),
        ("patients", "specialty"),
        ("patients", "ward"),
        ("rooms", "specialties"),
        ("blocks", "specialties"),
    ),
    (("rooms", "id"), ("blocks", "room"), ("patients", "room")),
    (("surgeons", "id"), ("patients", "surgeon")),
)
EMPTY_LIST = "(none)"


def name_key(name: str) -> str:
    """The same for `OR 1` and `or1`, `O'Brien` and `O’Brien`, `01` and `1`."""
    key = re.sub(r"[\s'’‘`´]|\.(?!\d)", "", re.sub("[‐‑–—]", "-", folded(name)))
    return key.lstrip("0") if key.isdigit() else key


def specialties(cell: Cell, known: Collection[str]) -> list[Any] | None:
    """A list, or None for any. Commas and slashes also occur in names, so `known` keys settle those."""
    if (exact := json_list(cell)) is not None:
        return [Exact(item) if isinstance(item, str) else item for item in exact]
    text = as_text(cell)
    if text == EMPTY_LIST and not isinstance(cell, Exact):
        return []
    if isinstance(cell, Exact) or name_key(text) in known:
        return [text]
    if text == "*" or squeezed(text) in ("any", "all", "tutte", "todas", "toutes", "alle"):
        return None
    names = []
    for piece in re.split("[;|]", text):
        parts = re.split("[,/+]", piece)
        is_list = name_key(piece) not in known and any(name_key(part) in known for part in parts)
        names += parts if is_list else [piece]
    return [name for name in map(cleaned, names) if name is not None]


def rows_of(document: Mapping[str, Any], table: str) -> list[dict[str, Any]]:
    """Safe on a JSON document that is yet to be validated."""
    rows = document.get(table)
    return [row for row in rows if isinstance(row, dict)] if isinstance(rows, list) else []


def _names(document: Mapping[str, Any], table: str, field: str) -> list[str]:
    values = (row.get(field) for row in rows_of(document, table))
    items = (item for value in values for item in (value if isinstance(value, list) else [value]))
    return [item for item in items if isinstance(item, str)]


def lookalikes(document: Mapping[str, Any]) -> set[str]:
    """The names that `unify` would take for one."""
    found = set()
    for kind in _KINDS:
        names = {name for table, field in kind for name in _names(document, table, field)}
        keys = Counter(map(name_key, names))
        found |= {name for name in names if keys[name_key(name)] > 1}
    return found


def unify(document: dict[str, Any], typed: Collection[str]) -> dict[str, str]:
    """Respell the names in the `typed` tables, and return the changes.

    A spelling from a JSON file or in quotes stands; otherwise the commonest wins.
    """
    changes: dict[str, str] = {}
    for kind in _KINDS:
        counts: dict[str, Counter[str]] = defaultdict(Counter)
        fixed = set()
        for table, field in kind:
            for name in _names(document, table, field):
                counts[name_key(name)][name] += 1
                if table not in typed or isinstance(name, Exact):
                    fixed.add(name)
        respelt: dict[str, str] = {}
        for uses in counts.values():
            best = max(uses, key=lambda name: (name in fixed, uses[name], not name.endswith(".")))
            respelt |= {name: best for name in uses if name != best and name not in fixed}
        for table, field in kind:
            for row in rows_of(document, table):
                if isinstance(value := row.get(field), list):
                    row[field] = [
                        respelt.get(item, item) if isinstance(item, str) else item for item in value
                    ]
                elif isinstance(value, str):
                    row[field] = respelt.get(value, value)
        changes |= respelt
    return changes
