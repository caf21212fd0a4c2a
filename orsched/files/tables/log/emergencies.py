"""Which cases were emergencies. They take other times than planned ones, and are on no waiting list."""

from orsched.files.tables.cells import Cell, as_text, spellings, squeezed, words
from orsched.files.tables.log import words as log_words
from orsched.files.tables.log.values import is_unknown
from orsched.files.tables.structure.table import Table
from orsched.files.tables.values import numbers

_MOST_KINDS = 12
_NEGATIONS = {"non", "not", "no", "nao", "nicht", "niet"}
_OPPOSITE = {"elective": "emergency", "emergency": "elective"}
_MEANINGS = {"emergency": log_words.EMERGENCY, "elective": log_words.ELECTIVE, "urgent": log_words.URGENT}


def emergency_column(table: Table, taken: set[int]) -> int | None:
    """One that is headed so, or else one of a few kinds of case, with planned and unplanned among them."""
    spare = {
        k: {c for c in table.column(k) if not is_unknown(c)}
        for k in range(len(table.headers))
        if k not in taken and k not in table.dismissed
    }
    flags = [
        k for k, cells in spare.items() if flagged(table.headers[k]) and all(map(numbers.is_flag, cells))
    ]
    if flags:  # What is not elective may be expedited, so a column of emergencies goes first.
        return min(flags, key=lambda k: flagged(table.headers[k]) == "elective")
    few = {k: cells for k, cells in spare.items() if len(cells) <= _MOST_KINDS}
    senses = {k: {_meaning(cell, table.headers[k]) for cell in cells} for k, cells in few.items()}
    # A short word such as PLA is no proof, unless its whole column is understood.
    senses = {k: own for k, own in senses.items() if None not in own or any(_is_spelt(c) for c in few[k])}
    ranked = ((("elective" in found) + ("emergency" in found), -k) for k, found in senses.items())
    fit, column = max(ranked, default=(0, 0))
    return -column if fit else None


def _is_spelt(cell: Cell) -> bool:
    return any(spellings(listing).keys() & words(as_text(cell)) for listing in _MEANINGS.values())


def is_emergency(cell: Cell, header: str, *, against_elective: bool) -> bool:
    if numbers.is_flag(cell) and not (_choices(header) and _meaning(cell, header)):
        return numbers.flag(cell) == (flagged(header) != "elective")
    return _meaning(cell, header) in (("emergency", "urgent") if against_elective else ("emergency",))


def is_elective(cell: Cell, header: str) -> bool:
    return _meaning(cell, header) == "elective"


def unread_column(table: Table, taken: set[int]) -> str | None:
    """A header that speaks of emergencies, where `emergency_column` could make nothing of the cells."""
    spare = (header for k, header in enumerate(table.headers) if k not in taken)
    return next((h for h in spare if _choices(h) or flagged(h)), None)


def flagged(header: str) -> str | None:
    """What a yes says under a header such as `Is emergency` or `ST_Elective`."""
    parts = [word for word in words(header) if len(word) > 3 or word in _NEGATIONS]
    text = " ".join(word for word in parts if word not in log_words.OF_FLAGS.split())
    if squeezed(text) in spellings(log_words.EMERGENCY_FLAG):
        return "emergency"
    return "elective" if squeezed(text) in spellings(log_words.ELECTIVE_FLAG) else None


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
    # Exports cut words short: Sch and Unsch.
    short = squeezed(text)
    cut = {
        s for s, listing in _MEANINGS.items() if any(word.startswith(short) for word in spellings(listing))
    }
    if len(short) >= 3 and len(cut) == 1 and short not in _NEGATIONS:
        return cut.pop()
    parts = words(text)
    found = next((sense for sense, listing in _MEANINGS.items() if spellings(listing).keys() & parts), None)
    return _OPPOSITE.get(found or "") if _NEGATIONS & set(parts) else found
