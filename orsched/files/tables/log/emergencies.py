"""Which cases were emergencies. They take other times than planned ones, and are on no waiting list."""

from orsched.files.tables.cells import Cell, as_text, is_nothing, spellings, words
from orsched.files.tables.log import words as log_words
from orsched.files.tables.structure.headers import place_among
from orsched.files.tables.structure.table import Table
from orsched.files.tables.values import numbers

_MOST_KINDS = 12
_NEGATIONS = {"non", "not", "no", "nao", "nicht", "niet"}
_OPPOSITE = {"elective": "emergency", "emergency": "elective"}
_MEANINGS = {"emergency": log_words.EMERGENCY, "elective": log_words.ELECTIVE, "urgent": log_words.URGENT}


def emergency_column(table: Table, taken: set[int]) -> int | None:
    """One that is headed so, or else one of a few kinds of case, with planned and unplanned among them."""
    spare = {
        k: {c for c in table.column(k) if not is_nothing(c)}
        for k in range(len(table.headers))
        if k not in taken
    }
    for column, cells in spare.items():
        headed = place_among(table.headers[column], f"{log_words.EMERGENCY_FLAG}, {log_words.ELECTIVE_FLAG}")
        if headed is not None and all(map(numbers.is_flag, cells)):
            return column
    senses = {k: set(map(_meaning, cells)) for k, cells in spare.items() if len(cells) <= _MOST_KINDS}
    ranked = ((("elective" in found) + ("emergency" in found), -k) for k, found in senses.items())
    fit, column = max(ranked, default=(0, 0))
    return -column if fit else None


def is_emergency(cell: Cell, header: str, *, against_elective: bool) -> bool:
    if numbers.is_flag(cell):
        return numbers.flag(cell) == (place_among(header, log_words.ELECTIVE_FLAG) is None)
    return _meaning(cell) in (("emergency", "urgent") if against_elective else ("emergency",))


def is_elective(cell: Cell) -> bool:
    return _meaning(cell) == "elective"


def _meaning(cell: Cell) -> str | None:
    parts = words(as_text(cell))
    found = next((sense for sense, listing in _MEANINGS.items() if spellings(listing).keys() & parts), None)
    return _OPPOSITE.get(found or "") if _NEGATIONS & set(parts) else found
