"""Cells that hold one of a few words, in any language."""

from collections.abc import Mapping

from orsched.files.tables.cells import Cell, Exact, as_text, is_nothing, json_list, spellings, squeezed, words
from orsched.files.tables.rule_words import ANY, NOT_KNOWN, NOT_NEEDED, ORDERS, PER
from orsched.files.tables.values.numbers import refusal
from orsched.files.tables.vocabulary import NO, YES

_LONGEST_UNKNOWN = 20


def _word(cell: Cell) -> str:
    """Empty for exact text or a JSON list, which are never words of ours."""
    return "" if isinstance(cell, Exact) or json_list(cell) is not None else squeezed(as_text(cell))


def is_among(cell: Cell, listing: str) -> bool:
    return _word(cell) in spellings(listing)


def meaning(cell: Cell, meanings: Mapping[str, str]) -> str | None:
    return next((name for name, listing in meanings.items() if is_among(cell, listing)), None)


def _says(cell: Cell, answers: str) -> bool:
    # One letter or digit may be a name or a number, except for y and n.
    word = _word(cell)
    return word in answers.split() and (len(word) > 1 or word in "yn")


def says_no(cell: Cell) -> bool:
    return _says(cell, NO) or is_among(cell, NOT_NEEDED)


def says_yes(cell: Cell) -> bool:
    return _says(cell, YES) or (type(cell) is str and cell in ("x", "X", "✓", "✔"))


def says_yes_or_no(cell: Cell) -> bool:
    return says_yes(cell) or says_no(cell)


def order(cell: Cell) -> str | None:
    """`First (diabetic)` and `last - MRSA` carry their reason."""
    text = as_text(cell)
    for mark in "(", " - ", ":":
        text = text.partition(mark)[0]
    if (found := meaning(text, ORDERS)) or says_no(cell) or is_among(cell, ANY):
        return found
    raise refusal(cell, "first (or early), or last (or late)")


def per(cell: Cell) -> str:
    if found := meaning("".join(words(as_text(cell))[-1:]), PER):
        return found
    raise refusal(cell, "block (held for a whole session) or day (cases in a day)")


def is_unknown(cell: Cell) -> bool:
    """Empty, or a word such as "Unknown"."""
    if type(cell) is str and len(cell) <= _LONGEST_UNKNOWN and cell[:1].isalpha():
        return is_nothing(cell) or squeezed(cell) in spellings(NOT_KNOWN)
    return is_nothing(cell) or (type(cell) is str and not cell.strip("?"))
