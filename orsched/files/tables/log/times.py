"""Times in and out, with or without their dates."""

import datetime
import math
import re
from collections.abc import Sequence
from contextlib import suppress
from functools import cache, lru_cache

import numpy as np

from orsched.files.tables.cells import Cell, UnreadableError, cleaned
from orsched.files.tables.log.cases import Floats
from orsched.files.tables.log.values import DistinctCells
from orsched.files.tables.values import dates
from orsched.model.clock import DAY

_STAMP = re.compile(
    r"\s*(?:(.*\d)[ T,]+)?(\d{1,2}:\d\d)(?::(\d\d)(?:[.,]\d+)?)?( ?[ap]\.?m\.?)?(?:z| ?[-+][\d:]+)?\s*",
    re.IGNORECASE,
)
# A workbook gives a bare time the first day of its calendar.
_FIRST_YEAR, _FIRST_SERIAL = 1950, 20_000


class Moments:
    """Nearly every timestamp is new, but its date and its time of day are not, so they are read apart."""

    def __init__(self, cells: Sequence[Cell]) -> None:
        self._clock = cache(_clock)
        parts = [self._split(cell) for cell in cells]
        self.dates = DistinctCells([date for date, _ in parts], raw=True)
        self.minutes = np.array([minutes for _, minutes in parts], float)
        self.offsets = np.array(
            [_offset(c[-6:]) if type(c) is str and len(c) > 16 else math.nan for c in cells]
        )

    def _split(self, cell: Cell) -> tuple[Cell, float]:
        if isinstance(cell, str) and (stamp := _STAMP.fullmatch(cell)):
            date, time, seconds, half = stamp.groups("")
            return date, self._clock(time + half) + (int(seconds) / 60 if seconds else 0)
        if isinstance(cell, datetime.datetime):
            return cell.date() if cell.year > _FIRST_YEAR else None, self._clock(cell.time())
        if isinstance(cell, datetime.date) and cell.year > _FIRST_YEAR:  # a workbook's midnight
            return cell, 0
        if isinstance(cell, float) and _FIRST_SERIAL < cell < math.inf:
            return int(cell), cell % 1 * DAY
        return None, self._clock(cell)


@lru_cache(4096)
def _offset(ending: str) -> float:
    """From UTC, in minutes."""
    if found := re.search(r"([-+])(\d\d):?(\d\d)$", ending):
        return int(f"{found[1]}1") * (60 * int(found[2]) + int(found[3]))
    return 0 if ending[-1] in "Zz" else math.nan


def _clock(cell: Cell) -> float:
    with suppress(UnreadableError):
        return dates.clock(cleaned(cell))
    return math.nan


def date_order(columns: Sequence[DistinctCells], given: str | None) -> str | None:
    """What the log itself proves goes first: the option may have been meant for the waiting list."""
    proven = dates.date_orders(cell for column in columns for cell in column.distinct)
    return next(iter(proven)) if len(proven) == 1 else given


def ordinals(column: DistinctCells, order: str | None) -> Floats:
    def ordinal(cell: Cell) -> float:
        found = dates.date(cell, dates.DateStyle(order))
        return found.toordinal() if found and found.year > _FIRST_YEAR else math.nan

    return column.read(ordinal)


def minutes_between(start: Moments, finish: Moments, order: str | None) -> Floats:
    by_clock = finish.minutes - start.minutes - np.nan_to_num(finish.offsets - start.offsets)
    days = ordinals(finish.dates, order) - ordinals(start.dates, order)
    next_day = by_clock + DAY
    overnight = np.where((by_clock < 0) & (next_day <= dates.LONGEST_OVERNIGHT), next_day, by_clock)
    return np.asarray(np.where(np.isnan(days), overnight, by_clock + DAY * days))
