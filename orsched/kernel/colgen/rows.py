"""The master's constraints: what a list uses of each, and what their duals make a patient worth.

Rows are numbered over everything that could be constrained. Most of them never meet a column, so the LP
holds only those that do.
"""

import math
from functools import cache

import numpy as np
from attrs import frozen

from orsched.kernel.colgen.shifts import Shift
from orsched.plugin_api import Bools, Floats, Ints, Problem


@frozen(eq=False)
class Cut:
    """A row `sum(weight[day, k] for patients[k] operated on day) <= limit` that every schedule keeps.

    Whoever makes one sees to it that no weight is negative, so that it holds for any of its patients too.
    """

    patients: Ints
    weight: Floats
    limit: float

    def meets(self, patients: Ints) -> bool:
        return bool(np.isin(self.patients[self.weight.any(axis=0)], patients).any())

    def within(self, position: Ints, factor: float = 1.0) -> "Cut":
        """For a part with these positions, -1 outside, in other units."""
        inside = position[self.patients] >= 0
        return Cut(position[self.patients[inside]], self.weight[:, inside] * factor, self.limit * factor)


@frozen(eq=False)
class Prices:
    """What lists are worth and pay: in the objective, or with duals folded in, as the pricer needs it."""

    profit: Floats  # [day, patient]
    held_cost: Floats  # [overlap, held]
    list_cost: float  # what any list with a patient in it pays
    block_cost: Floats  # by block, for giving it to any shift

    @classmethod
    def of(cls, problem: Problem, unit: float) -> "Prices":
        """The problem's objective in this unit. In an infinite one, nothing counts."""
        held = np.zeros((len(problem.overlaps), len(problem.held)))
        return cls(np.divide(problem.worth, unit, order="C"), held, 0.0, problem.block_cost / unit)


class Rows:
    def __init__(self, problem: Problem, shifts: list[Shift]) -> None:
        self._problem, self._shifts = problem, shifts
        self.lower, self.upper = np.zeros(0), np.zeros(0)
        size, stocks = len(problem.priority), problem.stocks
        # Minutes are counted in blocks, and a stock in its largest use, so that coefficients are near one.
        self.minute = 1 / float(max(1, problem.minutes.max()))
        largest = np.ones(len(stocks.limits))
        np.maximum.at(largest, stocks.stock, np.abs(stocks.amount))
        floor = stocks.capacity < 0
        self.stock_unit = np.where(floor, -1.0, 1.0) / largest[stocks.stock_of_row]
        self._stock_units: list[float] = self.stock_unit.tolist()
        side = stocks.capacity * self.stock_unit
        self.patients = self.append(np.where(problem.mandatory, 1.0, -math.inf), np.ones(size))
        self.blocks = self._at_most(np.ones(len(problem.day)))
        self.shifts = self._at_most(np.zeros(len(shifts)))  # no more lists than blocks given to it
        self.stocks = self.append(np.where(floor, side, -math.inf), np.where(floor, math.inf, side))
        self.held = self._at_most(
            np.tile([float(held.count) for held in problem.held], len(problem.overlaps))
        )
        self.busy = self.append(np.array([problem.min_busy * self.minute or -math.inf]), np.array([math.inf]))
        self.cuts: dict[int, Cut] = {}
        self._cut_terms: list[list[tuple[int, list[float]]]] = [[] for _ in range(size)]
        self._duration: list[int] = problem.cases.duration.tolist()
        self._holds = cache(lambda patient: problem.cases.held([patient]))

    def append(self, lower: Floats, upper: Floats) -> range:
        first = len(self.lower)
        self.lower, self.upper = np.append(self.lower, lower), np.append(self.upper, upper)
        return range(first, len(self.lower))

    def _at_most(self, upper: Floats) -> range:
        return self.append(np.full(len(upper), -math.inf), upper)

    def add_cut(self, cut: Cut) -> int:
        row = self._at_most(np.array([cut.limit]))[0]
        self.cuts[row] = cut
        for patient, by_day in zip(cut.patients.tolist(), cut.weight.T.tolist(), strict=True):
            if any(by_day):
                self._cut_terms[patient].append((row, by_day))
        return row

    def stock_entries(self, patient: int, day: int) -> list[tuple[int, float]]:
        first, units = self.stocks.start, self._stock_units
        return [
            (first + row, amount * units[row]) for row, amount in self._problem.stocks.taken(patient, day)
        ]

    def entries(self, shift: int, patients: tuple[int, ...]) -> dict[int, float]:
        """The column of a list."""
        problem, day = self._problem, self._shifts[shift].day
        places = [self.held.start + k * len(problem.held) for k in self._shifts[shift].overlaps.tolist()]
        entries, busy = {self.shifts.start + shift: 1.0}, -problem.least_turnover
        for patient in patients:
            entries[patient] = 1.0
            busy += self._duration[patient] + problem.least_turnover
            for row, amount in self.stock_entries(patient, day):
                entries[row] = entries.get(row, 0.0) + amount
            for row, by_day in self._cut_terms[patient]:
                if by_day[day]:
                    entries[row] = entries.get(row, 0.0) + by_day[day]
            for held in self._holds(patient):
                for first in places:
                    entries[first + held] = 1.0
        if problem.min_busy:
            entries[self.busy.start] = busy * self.minute
        return entries

    def part(self, duals: Floats, rows: range) -> Floats:
        return duals[rows.start : rows.stop]

    def bed_duals(self, duals: Floats) -> Floats:
        """[ward, day]"""
        return self.part(duals, self.stocks)[self._problem.stocks.bed_rows].reshape(
            self._problem.free_beds.shape
        )

    def day_cost(self, duals: Floats, stock_rows: Bools | None = None) -> Floats:
        """[day, patient]: what the duals of cuts, and of all stocks or these rows, charge for that day."""
        prices = self.part(duals, self.stocks) * self.stock_unit
        cost = self._problem.stocks.cost(prices if stock_rows is None else prices * stock_rows)
        for row, cut in self.cuts.items():
            if duals[row]:
                cost[:, cut.patients] += duals[row] * cut.weight
        return cost

    def prices(self, duals: Floats, worth: Prices) -> Prices:
        """`worth` is the objective."""
        problem, cases = self._problem, self._problem.cases
        busy = float(duals[self.busy.start]) * self.minute
        own = self.part(duals, self.patients) + busy * (cases.duration + problem.least_turnover)
        held = self.part(duals, self.held).reshape(len(problem.overlaps), len(problem.held))
        profit = worth.profit - own - self.day_cost(duals)
        return Prices(
            profit, worth.held_cost + held, worth.list_cost - busy * problem.least_turnover, worth.block_cost
        )

    def feasible_duals(self, duals: Floats) -> Floats:
        """The duals padded to every row, with any sign that a row's bounds don't allow set to zero."""
        duals = np.concatenate([duals, np.zeros(len(self.lower) - len(duals))])
        duals[np.where(duals > 0, self.upper == math.inf, self.lower == -math.inf)] = 0.0
        return duals

    def adopted(self, duals: Floats, theirs: "Rows") -> Floats:
        """The duals of the same problem and cuts with other shifts, whose own duals are left at zero."""
        before, after = duals[: theirs.shifts.start], duals[theirs.shifts.stop :]
        return np.concatenate([before, np.zeros(len(self.shifts)), after])

    def dual_objective(self, duals: Floats) -> float:
        rows = np.flatnonzero(duals)
        return float(duals[rows] @ np.where(duals[rows] > 0, self.upper[rows], self.lower[rows]))
