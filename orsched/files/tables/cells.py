"""What a cell can hold, and its text without the marks that typing and exporting leave."""

import datetime
import json
import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from functools import cache, lru_cache
from typing import NamedTuple, TypeVar

from attrs import frozen

from orsched.model.errors import Fault
from orsched.model.kinds import FaultKind

T = TypeVar("T")
Cell = str | int | float | datetime.date | datetime.time | datetime.timedelta | None

UNSAVED_FORMULA = "#UNSAVED!"
_ERROR = re.compile(r"#(N/A|N/D|NV|DIV/0!|NAME\?|NOME\?|[A-Z]{3,8}!)|#{3,}")
_NOTHING = {
    "-",
    "--",
    "–",
    "—",
    "n/a",
    "n.a.",
    "na",
    "nan",
    "null",
    "none",
    "tbc",
    "tba",
    "tbd",
    "unassigned",
}
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f\xad\u200b\u200e\u200f\u2060\ufeff]")
# The two ways in which exports keep a spreadsheet from reading 007 as a number, or =1 as a formula.
_GUARDED = re.compile(r"""="(.*)"|'([-+=@0-9].*)""")


class Exact(str):
    """Text that is taken to the letter: never trimmed, respelled or read as empty."""

    __slots__ = ()


class Ask(NamedTuple):
    """The keyword of `load_tables` that answers a fault, and its values if they are few."""

    option: str = ""
    choices: tuple[str, ...] = ()


NO_ASK = Ask()


class UnreadableError(ValueError):
    """A cell doesn't hold what its column needs. The message is the cause."""

    def __init__(self, cause: str, kind: FaultKind = "bad_value", ask: Ask = NO_ASK) -> None:
        super().__init__(cause)
        self.kind, self.ask = kind, ask

    def fault(self, place: str, file: str = "") -> Fault:
        return Fault(str(self), place, file, kind=self.kind, option=self.ask.option, choices=self.ask.choices)


class AmbiguousError(UnreadableError):
    """A cell can be read in two ways. Its column is reported once, not row by row."""

    def __init__(self, cause: str, ask: Ask = NO_ASK) -> None:
        super().__init__(cause, "ambiguous", ask)


@frozen
class Grid:
    """One sheet or text file. `rows` maps the row number that a user sees to its cells."""

    file: str
    sheet: str
    rows: dict[int, list[Cell]]
    separator: str = ""
    note: str = ""
    hidden: frozenset[int] | None = frozenset()  # None if the format doesn't tell
    struck: frozenset[int] = frozenset()  # rows with a cell that is struck through, in XLSX
    width: int | None = None  # if given, later columns are not the file's own

    def __str__(self) -> str:
        return f"{self.file}, sheet {self.sheet}" if self.sheet else self.file


def attempt(parse: Callable[[Cell], T], cell: Cell) -> T | None:
    """None if the cell can't be read in this way."""
    try:
        return parse(cell)
    except UnreadableError:
        return None


def cleaned(cell: Cell) -> Cell:
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16:
        return int(cell)
    if not isinstance(cell, str):
        return cell
    cell = cell.strip()
    if cell.startswith('"') and cell.endswith('"'):
        with suppress(ValueError):
            return Exact(json.loads(cell))
    text = " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).split())
    if guarded := _GUARDED.fullmatch(text):
        text = guarded[1] or guarded[2] or ""
    return text or None


def is_nothing(cell: Cell) -> bool:
    return cell is None or (type(cell) is str and cell.lower() in _NOTHING)


def is_error(cell: Cell) -> bool:
    return type(cell) is str and _ERROR.fullmatch(cell) is not None


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else "" if cell is None else str(cell)


def json_list(cell: Cell) -> list[object] | None:
    """The list in a cell that is written as JSON, which can hold any text."""
    with suppress(ValueError, RecursionError):
        if type(cell) is str and cell.startswith("["):
            return list(json.loads(cell))
    return None


def json_object(cell: Cell) -> dict[str, object] | None:
    with suppress(ValueError, RecursionError):
        if type(cell) is str and cell.startswith("{"):
            return dict(json.loads(cell))
    return None


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """Lower case, with no accents or full-width forms."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("\ufe0f", ""))
    # Only Latin accents go: in other scripts a mark makes another letter.
    return unicodedata.normalize("NFC", re.sub("(?<=[a-z])[\u0300-\u036f]+", "", letters))


def words(text: str) -> list[str]:
    """`Booked Time (min)`, `booked_time_min` and `BookedTimeMin` give the same words."""
    return re.findall(r"[^\W_]+", folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)))


def squeezed(text: str) -> str:
    return "".join(words(text))


@cache
def spellings(listing: str) -> dict[str, int]:
    """The squeezed entries of a list with commas between them, each with its place."""
    found: dict[str, int] = {}
    for place, entry in enumerate(listing.split(",")):
        found.setdefault(squeezed(entry), place)
    return found


def column_letter(column: int) -> str:
    return (column_letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
