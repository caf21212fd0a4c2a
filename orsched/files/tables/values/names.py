"""One spelling for each specialty, ward, room, surgeon, resource and person, across all the tables."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from orsched.files.tables.cells import Cell, Exact, as_text, cleaned, folded, json_list
from orsched.files.tables.rule_words import AND, ANY, ANYONE
from orsched.files.tables.values.choices import is_among

# A patient with no ward goes to the one named like the specialty, so the two share their names.
_KINDS = (
    "wards.id patients.specialty patients.ward patients.icu_ward rooms.specialties blocks.specialties",
    "rooms.id blocks.room patients.room patients.pin.room",
    "surgeons.id resources.id patients.surgeon patients.needs blocks.surgeons",
    "patients.person",
)
JOINTS = re.compile(rf"[,/+&]| (?:{'|'.join(AND.split())}) ")
EMPTY_LIST = "(none)"


def name_key(name: str) -> str:
    """The same for `OR 1` and `or1`, `O'Brien` and `O’Brien`, `01` and `1`."""
    key = re.sub(r"[\s'’‘`´]|\.(?!\d)", "", re.sub("[‐‑–—]", "-", folded(name)))
    return key.lstrip("0") if key.isdigit() else key


def _as_given(cell: Cell) -> list[Any] | None:
    """The names in a cell that needs no splitting."""
    if (exact := json_list(cell)) is not None:
        return [Exact(item) if isinstance(item, str) else item for item in exact]
    return [cell] if isinstance(cell, Exact) else [] if cell == EMPTY_LIST else None


def _split(text: str, known: Collection[str], joints: re.Pattern[str], *, surely: bool = False) -> list[Any]:
    """Commas and slashes also occur in names, so `known` keys settle those."""
    names = []
    for piece in re.split("[;|]", text):
        parts = joints.split(piece)
        is_list = name_key(piece) not in known and (surely or any(name_key(part) in known for part in parts))
        names += parts if is_list else [piece]
    return [name for name in map(cleaned, names) if name is not None]


def specialties(cell: Cell, known: Collection[str]) -> list[Any] | None:
    """A list, or None for any."""
    if (given := _as_given(cell)) is not None:
        return given
    if name_key(text := as_text(cell)) in known:
        return [text]
    return None if text == "*" or is_among(text, ANY) else _split(text, known, re.compile("[,/+]"))


def names_in(cell: Cell, known: Collection[str], *, people: bool) -> list[Any]:
    """Surgeons or equipment. `Lee, Ann` is one person, but `Robot, laser` are two things."""
    if (given := _as_given(cell)) is not None:
        return given
    names = _split(as_text(cell), known, JOINTS, surely=not people)
    return [part for name in names for part in _known_run(name, known) or [name]]


def _known_run(text: str, known: Collection[str]) -> list[str]:
    """The known names that make up the text, if any do: the lines of a cell arrive joined by spaces."""
    rest, names = text.split(), []
    while rest and name_key(text) not in known:
        size = next((n for n in range(min(len(rest), 8), 0, -1) if name_key(" ".join(rest[:n])) in known), 0)
        if not size:
            return []
        names.append(" ".join(rest[:size]))
        del rest[:size]
    return names


def owners(cell: Cell, known: Collection[str]) -> list[Any] | None:
    """A block's surgeons, or None for any."""
    anyone = name_key(as_text(cell)) not in known and (cell == "*" or is_among(cell, ANYONE))
    return None if anyone else names_in(cell, known, people=True)


def rows_of(document: Mapping[str, Any], table: str) -> list[dict[str, Any]]:
    """Safe on a JSON document that is yet to be validated."""
    rows = document.get(table)
    return [row for row in rows if isinstance(row, dict)] if isinstance(rows, list) else []


def _holders(document: Mapping[str, Any], place: str) -> Iterator[tuple[dict[str, Any], str]]:
    """Each record that may have a name at a place such as `patients.pin.room`, with the name's field."""
    table, *inner, field = place.split(".")
    for row in rows_of(document, table):
        if isinstance(holder := row.get(inner[0]) if inner else row, dict):
            yield holder, field


def names_of(document: Mapping[str, Any], *places: str) -> list[str]:
    values = (holder.get(field) for place in places for holder, field in _holders(document, place))
    items = (item for value in values for item in (value if isinstance(value, list) else [value]))
    return [item for item in items if isinstance(item, str)]


def keys_of(document: Mapping[str, Any], *places: str) -> set[str]:
    return set(map(name_key, set(names_of(document, *places))))


def lookalikes(document: Mapping[str, Any]) -> set[str]:
    """The names that `unify` would take for one."""
    found = set()
    for kind in _KINDS:
        names = set(names_of(document, *kind.split()))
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
        for place in kind.split():
            for name in names_of(document, place):
                counts[name_key(name)][name] += 1
                if place.partition(".")[0] not in typed or isinstance(name, Exact):
                    fixed.add(name)
        respelt: dict[str, str] = {}
        for uses in counts.values():
            best = max(uses, key=lambda name: (name in fixed, uses[name], not name.endswith(".")))
            respelt |= {name: best for name in uses if name != best and name not in fixed}
        for place in kind.split():
            for row, field in _holders(document, place):
                if isinstance(value := row.get(field), list):
                    row[field] = [
                        respelt.get(item, item) if isinstance(item, str) else item for item in value
                    ]
                elif isinstance(value, str):
                    row[field] = respelt.get(value, value)
        changes |= respelt
    return changes
