"""The master's constraints: what a list uses of each, and what their duals make a patient worth.

Rows are numbered over everything that could be constrained. Most of them never meet a column, so the LP
holds only those that do.
"""

import math

import numpy as np
from attrs import frozen

from orsched.kernel.colgen.shifts import Shift
from orsched.plugin_api import NO_LIMIT, Floats, Ints, Problem


@frozen(eq=False)
class Cut:
    """A row `sum(weight[day, k] for patients[k] operated on day) <= limit` that every schedule keeps."""

    patients: Ints
    weight: Floats
    limit: float


@frozen(eq=False)
class Prices:
    """Duals as the pricer needs them."""

    profit: Floats  # [day, patient]
    surgeon_cost: Floats  # [overlap, surgeon]
    list_cost: float  # what any list with a patient in it pays


class Rows:
    def __init__(self, problem: Problem, shifts: list[Shift]) -> None:
        self._problem, self._shifts = problem, shifts
        self.lower, self.upper = np.zeros(0), np.zeros(0)
        size, surgeons = len(problem.priority), len(problem.surgeon_minutes)
        # Minutes are counted in blocks, so that all rows have coefficients near one.
        self.minute = 1 / float(problem.minutes.max())
        limits = np.where(problem.surgeon_minutes < NO_LIMIT, problem.surgeon_minutes * self.minute, math.inf)
        self.patients = self.append(np.where(problem.mandatory, 1.0, -math.inf), np.ones(size))
        self.blocks = self._at_most(np.ones(len(problem.day)))
        self.shifts = self._at_most(
            np.zeros(len(shifts))
        )  # a shift has no more lists than blocks given to it
        self.beds = self._at_most(problem.free_beds.ravel().astype(float))
        self.minutes = self._at_most(limits.ravel())
        self.places = self._at_most(np.ones(len(problem.overlaps) * surgeons))
        self.busy = self.append(np.array([problem.min_busy * self.minute or -math.inf]), np.array([math.inf]))
        self.cuts: dict[int, Cut] = {}
        self._cut_terms: list[list[tuple[int, list[float]]]] = [[] for _ in range(size)]
        facts = problem.cases.duration, problem.cases.surgeon, problem.ward, problem.los
        self._facts = np.column_stack(facts).tolist()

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

    def entries(self, shift: int, patients: tuple[int, ...]) -> dict[int, float]:
        """The column of a list."""
        problem, day = self._problem, self._shifts[shift].day
        days, surgeons = problem.instance.days, len(problem.surgeon_minutes)
        overlaps = self._shifts[shift].overlaps.tolist()
        entries, busy = {self.shifts.start + shift: 1.0}, -problem.least_turnover
        for patient in patients:
            duration, surgeon, ward, los = self._facts[patient]
            entries[patient] = 1.0
            busy += duration + problem.least_turnover
            for night in range(day, min(days, day + los)):
                row = self.beds.start + ward * days + night
                entries[row] = entries.get(row, 0.0) + 1
            for row, by_day in self._cut_terms[patient]:
                if by_day[day]:
                    entries[row] = entries.get(row, 0.0) + by_day[day]
            if surgeon >= 0:
                for overlap in overlaps:
                    entries[self.places.start + overlap * surgeons + surgeon] = 1.0
                if self.upper[row := self.minutes.start + surgeon * days + day] < math.inf:
                    entries[row] = entries.get(row, 0.0) + duration * self.minute
        if problem.min_busy:
            entries[self.busy.start] = busy * self.minute
        return entries

    def part(self, duals: Floats, rows: range) -> Floats:
        return duals[rows.start : rows.stop]

    def bed_duals(self, duals: Floats) -> Floats:
        return self.part(duals, self.beds).reshape(self._problem.free_beds.shape)

    def bed_cost(self, duals: Floats) -> Floats:
        """[day, patient]: what the duals of beds and cuts charge for operating on that day."""
        problem, days = self._problem, self._problem.instance.days
        running = np.zeros((len(problem.free_beds) + 1, days + 1))  # the last row serves ward -1
        running[:-1, 1:] = self.bed_duals(duals).cumsum(axis=1)
        day = np.arange(days)[:, None]
        cost: Floats = running[problem.ward, np.minimum(days, day + problem.los)] - running[problem.ward, day]
        for row, cut in self.cuts.items():
            if duals[row]:
                cost[:, cut.patients] += duals[row] * cut.weight
        return cost

    def prices(self, duals: Floats, worth: Floats) -> Prices:
        """`worth` is each patient's objective coefficient."""
        problem, cases = self._problem, self._problem.cases
        busy = float(duals[self.busy.start]) * self.minute
        minutes = np.zeros((len(problem.surgeon_minutes) + 1, problem.instance.days))
        minutes[:-1] = self.part(duals, self.minutes).reshape(problem.surgeon_minutes.shape) * self.minute
        own = worth - self.part(duals, self.patients) - busy * (cases.duration + problem.least_turnover)
        profit = own - self.bed_cost(duals) - minutes.T[:, cases.surgeon] * cases.duration
        places = self.part(duals, self.places).reshape(len(problem.overlaps), len(problem.surgeon_minutes))
        return Prices(np.ascontiguousarray(profit), places, -busy * problem.least_turnover)

    def feasible_duals(self, duals: Floats) -> Floats:
        """The duals padded to every row, with any sign that a row's bounds don't allow set to zero."""
        duals = np.concatenate([duals, np.zeros(len(self.lower) - len(duals))])
        duals[np.where(duals > 0, self.upper == math.inf, self.lower == -math.inf)] = 0.0
        return duals

    def dual_objective(self, duals: Floats) -> float:
        rows = np.flatnonzero(duals)
        return float(duals[rows] @ np.where(duals[rows] > 0, self.upper[rows], self.lower[rows]))
