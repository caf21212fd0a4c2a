"""Which list a row is in, and where. A cell that was retyped counts for more than one left as it was."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import groupby
from typing import NamedTuple

from orsched.files.plan_workbook.rows import Row
from orsched.model.clock import DAY, to_clock, to_minutes
from orsched.model.errors import Fault, InputError
from orsched.model.instance import BlockKey, Instance
from orsched.model.schedule import Schedule


class Place(NamedTuple):
    block: BlockKey
    order: int
    start: int


class Placer:
    """`written` is the plan before the edits, on the instance's calendar; no blocks if that is unknown."""

    def __init__(self, instance: Instance | None, written: Schedule, note: Callable[[str], object]) -> None:
        assert written.start_date
        self._first, self._note, self._knows_blocks = written.start_date, note, instance is not None
        self.was = {
            s.patient: Place(block.key, order, (to_minutes(block.start) + s.offset) % DAY)
            for block in written.blocks
            for order, s in enumerate(block.surgeries, 1)
        }
        self._open = defaultdict(list)
        for block in instance.blocks if instance else ():
            self._open[block.room, block.day].append(block)

    def lists(self, rows: Sequence[Row]) -> dict[BlockKey, list[Row]]:
        placed = [(self._block(row), row) for row in rows]
        # Sorting the sheet, say by surgeon, parts the rows of a list without meaning to reorder it.
        runs = [key for key, _ in groupby(key for key, row in placed if self._stayed(key, row))]
        if scattered := len(runs) > len(set(runs)):
            self._note(
                "The rows of a session don't all stand together, as after sorting: "
                "the cells Date, Room, Block and Order count, and not where a row stands."
            )
        lists = defaultdict(list)
        for key, row in placed:
            lists[key].append(row)
        return {key: self._ordered(key, own, scattered=scattered) for key, own in lists.items()}

    def new_start(self, row: Row) -> bool:
        was = self.was.get(row.patient)
        return was is not None and row.start not in (None, was.start)

    def _stayed(self, key: BlockKey, row: Row) -> bool:
        return self.was[row.patient].block == key if row.patient in self.was else not self.was

    def _block(self, row: Row) -> BlockKey:
        day, was = (row.date - self._first).days, self.was.get(row.patient)
        opens = next((time for time in (row.block, row.start) if time is not None), 0)
        typed, blocks = (row.room, day, to_clock(opens)), self._open[row.room, day]
        named = [b for b in blocks if to_minutes(b.start) == row.block]
        around = [b for b in blocks if row.start is not None and (row.start - b.span[0]) % DAY < b.minutes]
        if around and self.new_start(row) and was and to_minutes(was.block[2]) == row.block:
            return around[0].key
        if named:
            return named[0].key
        # If an untouched row's block is gone, that is for `check` to say.
        if not self._knows_blocks or (was and was.block == typed):
            return typed
        where = f"{row.room} on {row.date:%a} {row.date.day} {row.date:%b}"
        if not blocks:
            self._note(f"Row {row.number}: there is no session in {where}.")
            return typed
        if len(fitting := blocks if len(blocks) == 1 or row.block is not None else around) != 1:
            times = " and ".join(sorted(b.start for b in blocks))
            cause = f"the sessions in {where} open at {times}: write which in the column Block"
            raise InputError([Fault(cause, f"sheet Lists, row {row.number}", kind="ambiguous")])
        if row.block is not None:
            self._note(f"Row {row.number} is put in the only session in {where}, at {fitting[0].start}.")
        return fitting[0].key

    def _ordered(self, key: BlockKey, rows: list[Row], *, scattered: bool) -> list[Row]:
        def new_order(row: Row) -> bool:
            was = self.was.get(row.patient)
            return row.order is not None and (row.order != was.order if was else bool(self.was))

        def rising(row: Row) -> int:
            """Of two rows with one number, the retyped one gets the place: it may come from either side."""
            was = self.was.get(row.patient)
            return new_order(row) * (1 if was and was.block == key and was.order < (row.order or 0) else -1)

        orders = _filled([row.order for row in rows])
        # A start a little before the opening means first, and not nearly a day later.
        early = to_minutes(key[2]) - 120
        starts = _filled([None if row.start is None else (row.start - early) % DAY for row in rows])
        by_order = [rows[k] for k in sorted(range(len(rows)), key=lambda k: (orders[k], rising(rows[k])))]
        by_start = [
            rows[k] for k in sorted(range(len(rows)), key=lambda k: (starts[k], not self.new_start(rows[k])))
        ]
        if not self.was:
            # With no record, the edit is the one of the three that disagrees with the others.
            if scattered or by_start == rows:
                return by_order
            return by_start if by_order == rows and len(set(orders)) == len(rows) else rows
        if any(map(new_order, rows)):
            return by_order
        if any(map(self.new_start, rows)):
            return by_start
        return by_order if scattered else rows


def _filled(values: Sequence[float | None]) -> list[float]:
    """A row with an empty cell stays behind the row above it."""
    filled = [-math.inf]
    for value in values:
        filled.append(filled[-1] if value is None else value)
    return filled[1:]
