"""The faults of one table, each with its place."""

from collections import defaultdict
from collections.abc import Container

from attrs import evolve

from orsched.files.tables.cells import NO_ASK, Ask, Grid, column_letter
from orsched.files.tables.phrasing import some
from orsched.model.errors import Fault

_SKIP_ROW = Ask("skip_bad_rows", ("yes",))


def place(grid: Grid, number: int = 0, column: int | None = None, header: str = "") -> str:
    parts = [f"sheet {grid.sheet}"] if grid.sheet else []
    parts += [f"row {number}"] if number else []
    if column is not None and column < (grid.width or column + 1):
        parts.append(f"column {column_letter(column)}" + (f" ({header})" if header else ""))
    elif header:
        parts.append(header)
    return ", ".join(parts)


class FaultLog:
    """Keeps the first fault of each cell, by row number and field. Number 0 is the whole column."""

    def __init__(self, file: str, *, rows_can_go: bool) -> None:
        self._file, self._rows_can_go = file, rows_can_go
        self._faults: dict[tuple[int, str | None], Fault] = {}

    def record(self, number: int, field: str | None, fault: Fault, ask: Ask = NO_ASK) -> None:
        option, choices = _SKIP_ROW if not ask.option and self._is_rows_own(number, fault) else ask
        self._faults.setdefault(
            (number, field), evolve(fault, file=self._file, option=option, choices=choices)
        )

    def take_field(self, field: str) -> list[Fault]:
        return [self._faults.pop(key) for key in list(self._faults) if key[1] == field]

    def forget_rows(self, numbers: Container[int]) -> None:
        self._faults = {key: fault for key, fault in self._faults.items() if key[0] not in numbers}

    def bad_rows(self) -> dict[int, str]:
        """By row number, the first fault of each row that can be set aside for it."""
        faults = reversed(
            [(n, fault) for (n, _), fault in self._faults.items() if self._is_rows_own(n, fault)]
        )
        return {number: f"{fault.place}: {fault.cause}" for number, fault in faults}

    def listed(self) -> list[Fault]:
        """In row order. One that many rows of a column share is given once, with those rows."""
        alike = defaultdict(list)
        for (number, field), fault in sorted(self._faults.items(), key=lambda item: item[0][0]):
            alike[field, fault.cause].append((number, fault))
        listed = []
        for (number, first), *rest in alike.values():
            if len(rest) >= 5:
                others = some((number for number, _ in rest), 20)
                first, rest = evolve(first, cause=f"{first.cause} (the same in rows {others})"), []
            listed += [(number, first), *rest]
        return [fault for _, fault in sorted(listed, key=lambda item: item[0])]

    def _is_rows_own(self, number: int, fault: Fault) -> bool:
        return self._rows_can_go and number > 0 and fault.kind != "ambiguous"
