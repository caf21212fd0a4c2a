"""The master's columns as arrays, made thousands at a time."""

import numpy as np
from attrs import frozen

from orsched.kernel.colgen.rows import Rows
from orsched.kernel.colgen.shifts import Shift
from orsched.kernel.positions import ints, padded, stretches
from orsched.plugin_api import Bools, Floats, Ints, Problem, Sparse

Entries = tuple[Ints, Ints, Floats]  # columns, rows and amounts


@frozen(eq=False)
class Columns:
    """Each is a list for a shift, or has no patients and gives a block to the shift."""

    shift: Ints
    patients: Ints  # [column, place], padded with -1
    entries: Sparse
    worth: Floats

    def __len__(self) -> int:
        return len(self.shift)

    @property
    def is_list(self) -> Bools:
        is_list: Bools = self.patients[:, 0] >= 0
        return is_list

    def paid(self, prices: Floats) -> Floats:
        return self.by_column(np.add, self.entries.values * prices[self.entries.indices])

    def by_column(self, join: np.ufunc, by_entry: Floats) -> Floats:
        return join.reduceat(by_entry, self.entries.starts[:-1]) if len(self) else by_entry

    def only(self, kept: Bools) -> "Columns":
        sizes = np.diff(self.entries.starts)
        inside = np.repeat(kept, sizes)
        entries = Sparse(_starts(sizes[kept]), self.entries.indices[inside], self.entries.values[inside])
        return Columns(self.shift[kept], self.patients[kept], entries, self.worth[kept])

    def __add__(self, more: "Columns") -> "Columns":
        old, new = self.entries, more.entries
        patients = np.full((len(self) + len(more), max(self.patients.shape[1], more.patients.shape[1])), -1)
        patients[: len(self), : self.patients.shape[1]] = self.patients
        patients[len(self) :, : more.patients.shape[1]] = more.patients
        entries = Sparse(
            np.concatenate([old.starts, old.starts[-1] + new.starts[1:]]),
            np.concatenate([old.indices, new.indices]),
            np.concatenate([old.values, new.values]),
        )
        shift, worth = np.concatenate([self.shift, more.shift]), np.concatenate([self.worth, more.worth])
        return Columns(shift, patients, entries, worth)


def _starts(sizes: Ints) -> Ints:
    return np.concatenate([[0], np.cumsum(sizes)])


class ColumnMaker:
    """As `Rows.entries`, for many lists. It knows the cuts that the rows have now."""

    def __init__(self, problem: Problem, shifts: list[Shift], rows: Rows, worth: Floats) -> None:
        self._problem, self._rows, self._worth = problem, rows, worth
        self._day = ints(shift.day for shift in shifts)
        self._overlaps = padded([shift.overlaps.tolist() for shift in shifts])
        cases = problem.cases
        self._holds = np.column_stack([cases.surgeon, *([padded(cases.needs)] if cases.needs else [])])
        cuts = rows.cuts.values()
        patients = np.concatenate([ints(()), *(cut.patients for cut in cuts)])
        order = np.argsort(patients, kind="stable")
        self._first_term = patients[order].searchsorted(np.arange(len(problem.priority) + 1))
        self._term_row = np.repeat(ints(rows.cuts), ints(len(cut.patients) for cut in cuts))[order]
        self._term_weight = np.hstack([np.zeros((len(worth), 0)), *(cut.weight for cut in cuts)])[:, order]

    def assignments(self, shift: Ints, block: Ints, cost: Floats) -> Columns:
        rows = np.column_stack([self._rows.blocks.start + block, self._rows.shifts.start + shift]).ravel()
        entries = Sparse(2 * np.arange(len(shift) + 1), rows, np.tile([1.0, -1.0], len(shift)))
        return Columns(shift, np.full((len(shift), 1), -1), entries, -cost)

    def lists(self, shift: Ints, patients: Ints) -> Columns:
        rows, each = self._rows, np.arange(len(shift))
        column, place = np.nonzero(patients >= 0)
        patient, day = patients[column, place], self._day[shift][column]
        of, term = stretches(self._first_term[patient], self._first_term[patient + 1])
        parts: list[Entries] = [
            (column, patient, np.ones(len(column))),
            (each, rows.shifts.start + shift, np.ones(len(each))),
            (column[of], self._term_row[term], self._term_weight[day[of], term]),
            self._stocks(column, patient, day),
            self._held(shift, column, patient),
        ]
        if self._problem.min_busy:
            least = self._problem.least_turnover
            busy = np.bincount(column, self._problem.cases.duration[patient] + least, len(each)) - least
            parts.append((each, np.full(len(each), rows.busy.start), np.multiply(busy, rows.minute)))
        columns, own_rows, amounts = map(np.concatenate, zip(*parts, strict=True))
        cells, cell = np.unique(columns * len(rows.lower) + own_rows, return_inverse=True)
        starts = cells.searchsorted(np.arange(len(each) + 1) * len(rows.lower))
        entries = Sparse(starts, cells % len(rows.lower), np.bincount(cell, amounts).astype(np.float64))
        worth = np.bincount(column, self._worth[day, patient], len(each)).astype(np.float64)
        return Columns(shift, patients[:, : place.max(initial=0) + 1], entries, worth)

    def _stocks(self, column: Ints, patient: Ints, day: Ints) -> Entries:
        stocks = self._problem.stocks
        case, use = stretches(stocks.starts[patient], stocks.starts[patient + 1])
        of, row = stretches(*(ends[day[case], use] for ends in stocks.spans))
        amounts = stocks.amount[use[of]] * self._rows.stock_unit[row]
        return column[case[of]], self._rows.stocks.start + row, amounts

    def _held(self, shift: Ints, column: Ints, patient: Ints) -> Entries:
        size, holds = max(1, len(self._problem.held)), self._holds[patient]
        holder, held = np.divmod(np.unique((size * column[:, None] + holds)[holds >= 0]), size)
        overlaps = self._overlaps[shift[holder]]
        of, place = np.nonzero(overlaps >= 0)
        return holder[of], self._rows.held.start + size * overlaps[of, place] + held[of], np.ones(len(of))
