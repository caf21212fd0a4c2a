"""A rota that is drawn as a grid, with a column for each day or each theatre, as one row a session."""

import re
from collections.abc import Collection, Iterator
from itertools import islice

from attrs import evolve

from orsched.files.tables.cells import Cell, Grid, as_text, cleaned, is_nothing
from orsched.files.tables.structure import layout
from orsched.files.tables.structure.columns import choose_columns
from orsched.files.tables.structure.headers import VAGUE, fields_named
from orsched.files.tables.values import choices, dates, numbers, statuses
from orsched.files.tables.values.names import name_key
from orsched.files.tables.vocabulary import ALL_DAY

Fields = dict[str, Cell]

_HOURS = re.compile(r"\d\d?[:.h]\d\d ?(?:[-–—]|to) ?\d\d?[:.h]\d\d")
_WHOLE_DAYS = "|".join("[ /+&-]+".join(phrase.split()) for phrase in ALL_DAY.split(","))
_ALL_DAY = re.compile(rf"\(?\b({_WHOLE_DAYS})\b\)?", re.IGNORECASE)
_PARTS = re.compile(r"(?<!\bA)/|[;:,()]| [-–—] ")
_HEADERS = {"day": "Day", "room": "Theatre", "start": "Start", "minutes": "Length"}
_HEADERS |= {"surgeons": "Surgeon", "specialties": "Specialty"}
_MOST_COLUMNS = 1000


class Spot(int):
    """Stands for a row's number, where one row holds several sessions."""

    label: str

    def __str__(self) -> str:
        return self.label


def is_grid(grid: Grid) -> bool:
    return bool(grid.rows) and _axis(grid) is not None


def as_sessions(grid: Grid, specialties: Collection[str] = (), surgeons: Collection[str] = ()) -> Grid:
    """Any other table comes back as it is. The waiting list's names, as keys, tell what a cell holds."""
    if not grid.rows or (found := _axis(grid)) is None:
        return grid
    top, header, across = found
    body = {n: row + [None] * (len(header) - len(row)) for n, row in grid.rows.items() if n > top}
    body = {n: row for n, row in body.items() if row[: len(header)] != header and not layout.is_remark(row)}
    top_row: list[Cell] = [None if k in across else cell for k, cell in enumerate(header)]
    at = choose_columns("blocks", list(map(as_text, top_row)), list(body.values()), {}).columns
    if header[0] is None and not at.keys() & {"room", "surgeons", "specialties"}:  # an empty corner
        top_row[0], at["room"] = _HEADERS["room"], 0
    roomless = "room" not in {*at, *across[min(across)]}
    texts = [as_text(row[k]) for row in body.values() for k in across]
    kind = (
        "room"
        if roomless and at.keys() & {"surgeons", "specialties"}
        else _kind(texts, specialties, surgeons)
    )
    rows: dict[int, list[Cell]] = {}
    for number, row in _filled_down(body, at.get("room", at.get("day"))):
        for k, place in across.items():
            if (said := _session(row[k], kind, specialties, surgeons)) is not None:
                own = {c: cell for c, cell in enumerate(row[: len(header)]) if c not in across}
                own |= {at[f]: None for f in ("end", "minutes") if f in at and "start" in said}
                for field, cell in (place | said).items():
                    if field not in at:
                        at[field] = len(top_row)
                        top_row.append(_HEADERS[field])
                    own[at[field]] = cell
                spot = Spot(number * _MOST_COLUMNS + k)
                spot.label = f"{number} ({' '.join(map(as_text, place.values()))})"
                rows[spot] = [own.get(c) for c in range(len(top_row))]
    rows = {spot: row + [None] * (len(top_row) - len(row)) for spot, row in rows.items()}
    hidden = grid.hidden and frozenset(spot for spot in rows if spot // _MOST_COLUMNS in grid.hidden)
    struck = frozenset(spot for spot in rows if spot // _MOST_COLUMNS in grid.struck)
    note = f"{grid.note} Read as a grid, in which each filled cell is a session.".strip()
    return evolve(
        grid, rows={top: top_row, **rows}, note=note, hidden=hidden, struck=struck, width=len(header)
    )


def _axis(grid: Grid) -> tuple[int, list[Cell], dict[int, Fields]] | None:
    """The last row of the header, its cells, and what each column of sessions says of them."""
    usual, named = layout.header_row(grid, "blocks", ())
    for number in [usual] if named > 1 else islice(grid.rows, 10):
        header, below = grid.rows[number][:_MOST_COLUMNS], grid.rows.get(number + 1, [])
        fields = {
            f for c in header for f, rank in fields_named("blocks", as_text(c)).items() if rank[0] < VAGUE
        }
        rooms = {k: {"room": c} for k, c in enumerate(header) if _is_room(c) and "room" not in fields}
        spelt = dates.spelt_weekdays(header)
        across = rooms if "day" in fields else {k: day for k, c in enumerate(spelt) if (day := _day(c))}
        # One day alone may be part of a title or of a row, unless all beside it is a header.
        rest = [as_text(cell) for k, cell in enumerate(header) if k not in across and cell is not None]
        headed = "room" in fields and all(fields_named("blocks", t) and not _is_room(t) for t in rest)
        if len(across) < (1 if headed else 2):
            continue
        halves = below[min(across) :]
        if not layout.filled(halves) or any(dates.half_day(c) is None for c in layout.filled(halves)):
            return number, header, across
        # A day that is written once stands over both its halves.
        days = {k: across[max(c for c in across if c <= k)] for k in range(min(across), len(below))}
        header = [cell or (header[k] if k < len(header) else None) for k, cell in enumerate(below)]
        return number + 1, header, {k: day | {"start": below[k]} for k, day in days.items() if below[k]}
    return None


def _day(cell: Cell) -> Fields:
    """`Monday`, `4 Jan 2027` or `Mon AM`."""
    day, _, half = as_text(cell).rpartition(" ")
    if dates.half_day(half) is not None and dates.looks_dated(day):
        return {"day": day, "start": half}
    is_day = not numbers.is_number(cell) and not dates.is_timestamp(cell) and dates.looks_dated(cell)
    return {"day": cell} if is_day else {}


def _is_room(cell: Cell) -> bool:
    numbered = re.fullmatch(r"(\D+?) ?(\d+|\b[A-Z])", as_text(cell))
    return numbered is not None and "room" in fields_named("blocks", numbered[1])


def _filled_down(body: dict[int, list[Cell]], column: int | None) -> Iterator[tuple[int, list[Cell]]]:
    """A theatre is often named only beside its morning."""
    last: Cell = None
    for number, row in body.items():
        if column is not None:
            last = row[column] = last if row[column] is None else row[column]
        yield number, row


def _kind(texts: list[str], specialties: Collection[str], surgeons: Collection[str]) -> str:
    """Of a name that the waiting list lacks."""
    keys = {name_key(part) for text in texts for part in _PARTS.split(text)}
    return (
        "specialties" if not surgeons or len(keys & {*specialties}) > len(keys & {*surgeons}) else "surgeons"
    )


def _session(cell: Cell, kind: str, specialties: Collection[str], surgeons: Collection[str]) -> Fields | None:
    if is_nothing(cell) or choices.says_no(cell) or as_text(cell) == "0":
        return None
    if kind != "room" and numbers.is_number(cell):
        return {} if as_text(cell) == "1" else {"minutes": cell}
    hours = _HOURS.search(text := as_text(cell))
    said: Fields = {"start": hours[0]} if hours else {}
    if whole := _ALL_DAY.search(text):
        said.setdefault("start", whole[1])
    rest = _ALL_DAY.sub(" ", _HOURS.sub(" ", text)).split()
    for half in (word for word in rest if dates.half_day(word) is not None):
        said.setdefault("start", half)
    text = " ".join(word for word in rest if dates.half_day(word) is None).strip(" ,;:-–")
    if not text.strip("() ") or choices.says_yes(text) or statuses.meaning("blocks", text) == "plan":
        return said
    parts = [part.strip() for part in _PARTS.split(text) if part.strip()]
    own = [part for part in parts if name_key(part) in specialties]
    if name_key(text) in specialties or (own and len(own) == len(parts)):
        return said | {"specialties": text if name_key(text) in specialties else "; ".join(own)}
    if own:
        others = (f"({p})" if statuses.is_absence(p) else f"; {p}" for p in parts if p not in own)
        return said | {"specialties": "; ".join(own), "surgeons": cleaned(" ".join(others).lstrip("; "))}
    return said | {"surgeons" if name_key(parts[0] if parts else text) in surgeons else kind: text}
