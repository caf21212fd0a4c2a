"""A log's cells as numbers and names. An unreadable one is NaN: one bad row must not stop thousands."""

import math
import re
from collections.abc import Callable, Sequence

import numpy as np

from orsched.files.tables.cells import (
    Cell,
    UnreadableError,
    cleaned,
    is_error,
)
from orsched.files.tables.log.cases import NOBODY, Factor, Floats, key_of
from orsched.files.tables.values import choices

_CODE = re.compile(r"[A-Za-z1-9][A-Za-z0-9_-]*[0-9]")


class DistinctCells:
    """Each distinct cell is read once."""

    def __init__(self, cells: Sequence[Cell], *, raw: bool) -> None:
        places = {cell: k for k, cell in enumerate(dict.fromkeys(cells))}
        self._places = np.fromiter(map(places.__getitem__, cells), np.intp, len(cells))
        self.distinct = [cell if _is_code(cell) else _tidied(cell, raw=raw) for cell in places]

    def read(self, parse: Callable[[Cell], float]) -> Floats:
        def value(cell: Cell) -> float:
            try:
                return math.nan if cell is None else float(parse(cell))
            except (UnreadableError, OverflowError):
                return math.nan

        return np.array([value(cell) for cell in self.distinct], float)[self._places]

    def names(self) -> Factor:
        by_key: dict[str, int] = {}
        labels, codes = list[str](), []
        for cell in self.distinct:
            text = str(cell)
            key = text.lower() if _is_code(text) else key_of(text)
            codes.append(NOBODY if cell is None else by_key.setdefault(key, len(by_key)))
            if len(labels) < len(by_key):
                labels.append(text)
        return Factor(np.array(codes, np.intp)[self._places], tuple(labels), by_key)


def _is_code(cell: Cell) -> bool:
    """Ids are all distinct, and most need no tidying."""
    return type(cell) is str and _CODE.fullmatch(cell) is not None


def _tidied(cell: Cell, *, raw: bool) -> Cell:
    cell = cleaned(cell) if raw else cell
    return None if is_unknown(cell) else cell


def is_unknown(cell: Cell) -> bool:
    """Cases whose procedure or surgeon is "Unknown" have nothing in common."""
    return choices.is_unknown(cell) or is_error(cell)
