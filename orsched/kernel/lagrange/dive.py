"""Rounds a mixture to a schedule: a few lists at a time get their blocks, and the rest adjusts to them."""

import copy
import math

import numpy as np
from attrs import evolve, frozen

from orsched.kernel.filling import topped_up
from orsched.kernel.lagrange.descent import Descent
from orsched.kernel.state.steps import Steps
from orsched.plugin_api import Bools, Floats, Plan

# Times the largest worth: a loss that keeps a patient, or what they hold, out of the lists. An endless one
# would break a pricer that rounds to whole numbers.
BARRED = 100.0


@frozen(kw_only=True)
class DiveParams:
    fixed_share: float = 0.15  # of the lists that are still open, in each stage
    whole: float = 0.95  # a list with this share is fixed in any case
    rounds: int = 3  # in each stage
    step: float = 0.5  # as `DescentParams.first_step`
    crowding: float = 0.2  # of a step


class Dive:
    params = DiveParams()

    def __init__(self, descent: Descent) -> None:
        self._descent, self._mixture = descent, copy.copy(descent.mixture)
        self._problem = self._mixture.context.problem
        self._barred = BARRED * max(descent.unit, float(self._mixture.objective.profit.max()))
        self._lists: list[tuple[int, ...]] = [()] * len(self._problem.day)
        self._used = np.zeros(len(self._lists), dtype=np.bool_)

    def run(self) -> Steps[Plan]:
        """The plan keeps every limit, but may lack a mandatory patient or miss a floor."""
        mixture, budget = self._mixture, self._mixture.context.budget
        step = self.params.step * self._descent.unit
        day_cases_only = False
        while not budget.expired():
            if not self._fix_some():
                # The last few beds tempt the pricer to lists that need them twice over.
                if day_cases_only or self._used.all():
                    break
                day_cases_only = True
            self._bar_what_is_gone(day_cases_only)
            for _ in range(self.params.rounds):
                mixture.adjust(step)
                mixture.explore(self.params.crowding * step)
                yield mixture.take_effort()
            mixture.adjust(step)
            mixture.keep(self._fitting())
        return topped_up(self._problem, tuple(self._lists))

    def _room(self) -> Floats:
        """By row: the most that one more list may take."""
        mixture, ways = self._mixture, self._mixture.assignments
        room = mixture.upper + 1e-9
        mixture.rows.part(room, mixture.rows.shifts)[:] = np.bincount(ways.shift, ~self._used[ways.block])
        return room

    def _fitting(self) -> Bools:
        columns = self._mixture.columns
        excess = columns.entries.values - self._room()[columns.entries.indices]
        return columns.by_column(np.maximum, excess) <= 0

    def _fix_some(self) -> bool:
        mixture, columns, entries = self._mixture, self._mixture.columns, self._mixture.columns.entries
        rows, shares = mixture.rows, mixture.values * columns.is_list
        wanted, fixed = math.ceil(self.params.fixed_share * shares.sum()), 0
        mixture.lower, mixture.upper = mixture.lower.copy(), mixture.upper.copy()
        for k in np.argsort(-shares, kind="stable")[: np.count_nonzero(shares)].tolist():
            if fixed >= wanted and shares[k] < self.params.whole:
                break
            shift, own = int(columns.shift[k]), slice(entries.starts[k], entries.starts[k + 1])
            counted = (entries.indices[own] != rows.shifts[shift]) | ~mixture.competes[shift]
            taken, amounts = entries.indices[own][counted], entries.values[own][counted]
            fits = (amounts <= mixture.upper[taken] + 1e-9).all()
            if fits and (block := self._block_for(shift)) is not None:
                mixture.lower[taken] -= amounts
                mixture.upper[taken] -= amounts
                mixture.upper[rows.blocks[block]], self._used[block], fixed = 0.0, True, fixed + 1
                self._lists[block] = tuple(p for p in columns.patients[k].tolist() if p >= 0)
        mixture.keep(self._fitting())
        return fixed > 0

    def _block_for(self, shift: int) -> int | None:
        """The free one that the mixture gives the shift most of."""
        mixture, columns = self._mixture, self._mixture.columns
        given = np.flatnonzero((columns.shift == shift) & ~columns.is_list)
        blocks = columns.entries.indices[columns.entries.starts[given]] - mixture.rows.blocks.start
        share = dict(zip(blocks.tolist(), mixture.values[given].tolist(), strict=True))
        free = (block for block in mixture.shifts[shift].blocks if not self._used[block])
        return max(free, key=lambda block: share.get(block, 0.0), default=None)

    def _bar_what_is_gone(self, day_cases_only: bool) -> None:
        mixture, rows, stocks = self._mixture, self._mixture.rows, self._problem.stocks
        left = np.minimum(rows.part(mixture.upper, rows.stocks) / np.abs(rows.stock_unit), 2.0**62)
        gone = stocks.by_patient(stocks.short(np.round(left).astype(np.int64))) > 0
        gone |= (rows.part(mixture.upper, rows.patients) < 0.5) | (day_cases_only & (self._problem.ward >= 0))
        full = rows.part(mixture.upper, rows.held).reshape(mixture.objective.held_cost.shape) < 0.5
        mixture.objective = evolve(
            mixture.objective,
            profit=np.where(gone, -self._barred, mixture.objective.profit),
            held_cost=np.where(full, self._barred, 0.0),
            block_cost=np.where(self._used, math.inf, mixture.objective.block_cost),
        )
