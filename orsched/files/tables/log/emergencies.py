"""Which cases were emergencies. They take other times than planned ones, and are on no waiting list."""

from orsched.files.tables.cells import Cell, as_text, spellings, squeezed, words
from orsched.files.tables.log import words as log_words
from orsched.files.tables.log.values import is_unknown
from orsched.files.tables.structure.headers import place_among
from orsched.files.tables.structure.table import Table
from orsched.files.tables.values import numbers

_MOST_KINDS = 12
_NEGATIONS = {"non", "not", "no", "nao", "nicht", "niet"}
_FLAGS = f"{log_words.EMERGENCY_FLAG}, {log_words.ELECTIVE_FLAG}"
_OPPOSITE = {"elective": "emergency", "emergency": "elective"}
_MEANINGS = {"emergency": log_words.EMERGENCY, "elective": log_words.ELECTIVE, "urgent": log_words.URGENT}


def emergency_column(table: Table, taken: set[int]) -> int | None:
    """One that is headed so, or else one of a few kinds of case, with planned and unplanned among them."""
    spare = {
        k: {c for c in table.column(k) if not is_unknown(c)}
        for k in range(len(table.headers))
        if k not in taken
    }
    for column, cells in spare.items():
        headed = place_among(table.headers[column], _FLAGS)
        if headed is not None and all(map(numbers.is_flag, cells)):
            return column
    few = {k: cells for k, cells in spare.items() if len(cells) <= _MOST_KINDS}
    senses = {k: {_meaning(cell, table.headers[k]) for cell in cells} for k, cells in few.items()}
    ranked = ((("elective" in found) + ("emergency" in found), -k) for k, found in senses.items())
    fit, column = max(ranked, default=(0, 0))
    return -column if fit else None


def is_emergency(cell: Cell, header: str, *, against_elective: bool) -> bool:
    if numbers.is_flag(cell) and not (_choices(header) and _meaning(cell, header)):
        return numbers.flag(cell) == (place_among(header, log_words.ELECTIVE_FLAG) is None)
    return _meaning(cell, header) in (("emergency", "urgent") if against_elective else ("emergency",))


def is_elective(cell: Cell, header: str) -> bool:
    return _meaning(cell, header) == "elective"


def unread_column(table: Table, taken: set[int]) -> str | None:
    """A header that speaks of emergencies, where `emergency_column` could make nothing of the cells."""
    spare = (header for k, header in enumerate(table.headers) if k not in taken)
    return next((h for h in spare if _choices(h) or place_among(h, _FLAGS) is not None), None)


def _choices(header: str) -> dict[str, str]:
    """The words of a header such as `Spoed/electief`, with their meanings."""
    senses = {word: sense for word in words(header) if (sense := _sense(word))}
    return senses if "elective" in senses.values() and len(set(senses.values())) > 1 else {}


def _meaning(cell: Cell, header: str) -> str | None:
    """A cell may abbreviate one of the header's choices."""
    short = squeezed(as_text(cell))
    fits = {sense for word, sense in _choices(header).items() if short and word.startswith(short)}
    return fits.pop() if len(fits) == 1 else _sense(as_text(cell))


def _sense(text: str) -> str | None:
    if whole := next((s for s, listing in _MEANINGS.items() if squeezed(text) in spellings(listing)), None):
        return whole
    parts = words(text)
    found = next((sense for sense, listing in _MEANINGS.items() if spellings(listing).keys() & parts), None)
    return _OPPOSITE.get(found or "") if _NEGATIONS & set(parts) else found
