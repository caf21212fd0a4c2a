"""Plain text for people: safe strings, numbers in words, and tables that stay quick at any length."""

import math
import re
import unicodedata
from collections.abc import Container, Iterable, Sequence
from textwrap import wrap

# Control characters, line separators, the marks that reverse text, and lone surrogates.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_FLOAT_DIGITS = 15
# A bound that lies further than this above a plan says nothing of it, and people are not shown its figure.
WIDEST_USEFUL_GAP = 0.5
NO_USEFUL_BOUND = "no useful bound"


class Heading(str):
    """A line that a terminal shows in bold."""


def plain(text: str) -> str:
    """The text with anything that a terminal would obey spelled out, such as `\\x1b`."""
    return _UNSAFE.sub(lambda found: ascii(found[0])[1:-1], text)


def percent(share: float | None, digits: int = 1) -> str:
    return "-" if share is None else f"{share:.{digits}%}"


def chance(share: float) -> str:
    """Never 0% or 100%, which would read as a promise."""
    return "under 1%" if share < 0.01 else "over 99%" if share > 0.99 else percent(share, 0)


def is_useful(gap: float | None) -> bool:
    return gap is not None and gap <= WIDEST_USEFUL_GAP


def gap_percent(gap: float | None) -> str:
    """Rounded up, so that "at most" stays true."""
    if gap is None or not math.isfinite(gap):
        return "-"
    if not is_useful(gap):
        return NO_USEFUL_BOUND
    return percent(max(gap > 0, math.ceil(round(gap * 10_000, 6))) / 10_000, 2)


def score(value: float | None, least_priority: float = 1.0) -> str:
    """A priority, a cost or a total, whose scale is the hospital's own, to the least priority's decimals."""
    if value is None:
        return "-"
    if abs(value) < 0.01:
        return f"{value or 0:.4g}"
    wanted = max(4, 1 - math.floor(math.log10(min(least_priority, 1.0))))
    held = _FLOAT_DIGITS - len(f"{abs(value):.0f}")
    return f"{value:,.{max(1, min(wanted, held))}f}".rstrip("0").removesuffix(".")


def wrapped(text: str, columns: int = 110) -> list[str]:
    """Flags such as --max-overrun stay whole."""
    return wrap(text, columns, break_on_hyphens=False)


def width(text: str) -> int:
    """The columns that the text takes in a terminal."""
    if text.isascii():
        return len(text)
    return sum((unicodedata.east_asian_width(c) in "WF") + (not unicodedata.combining(c)) for c in text)


def table(header: Sequence[str], rows: Iterable[Sequence[object]], right: Container[int] = ()) -> list[str]:
    """The lines of a table. The columns numbered in `right` align to the right."""
    cells = [[plain(str(cell)) for cell in row] for row in (header, *rows)]
    widths = [max(map(width, column)) for column in zip(*cells, strict=True)]

    def line(row: list[str]) -> str:
        gaps = (" " * (most - width(cell)) for cell, most in zip(row, widths, strict=True))
        padded = (gap + row[k] if k in right else row[k] + gap for k, gap in enumerate(gaps))
        return "  ".join(padded).rstrip()

    return [Heading(line(cells[0])), *map(line, cells[1:])]
