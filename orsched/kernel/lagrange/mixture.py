"""Lists mixed in shares that nearly keep the master's rows, and the prices at which they just pay."""

import math

import numpy as np
from attrs import evolve

from orsched.kernel.colgen.assignments import Assignments
from orsched.kernel.colgen.rows import Cut, Prices, Rows
from orsched.kernel.colgen.shift_pricer import ShiftPricer
from orsched.kernel.colgen.shifts import Shift
from orsched.kernel.lagrange.columns import ColumnMaker
from orsched.kernel.state.context import Context
from orsched.plugin_api import Adjustment, Bools, Column, Floats, Ints, PricedBatch

MOVES_PER_ROUND = 4
IDLE_ROUNDS = 3  # after which an unused list is dropped
BLOCK_STEP = 3.0  # of a patient's step: blocks are few, and all else waits for their prices
TIE = 1e-9
ROUNDING = 1e-13  # of a long sum, as a share of its terms' sizes
# For a unit of effort: entries of columns, and pairs of a day and a patient. A round has a fixed cost too.
ENTRIES_PER_EFFORT, PAIRS_PER_EFFORT, ROUND_EFFORT = 1e6, 6e6, 0.005


class Mixture:
    """In the master's units. The arrays are replaced, never changed, so a shallow copy goes its own way."""

    def __init__(self, context: Context, shifts: list[Shift], cuts: list[Cut]) -> None:
        problem = context.problem
        self.context, self.shifts, self.rows = context, shifts, Rows(problem, shifts)
        for cut in cuts:
            self.rows.add_cut(cut)
        self.objective = Prices.of(problem, context.scale)
        self.assignments, self.pricer = Assignments(shifts, self.rows), ShiftPricer(context, shifts)
        self.effort = 0.0  # since it was last taken
        self._maker = ColumnMaker(problem, shifts, self.rows, self.objective.profit)
        shift, block = self.assignments.shift, self.assignments.block
        # A shift that has its blocks to itself needs no columns to get them, and its lists pay their cost.
        self.competes = np.bincount(shift, np.bincount(block)[block] > 1) > 0
        self._own_cost = ~self.competes * self.assignments.cheapest(self.objective.block_cost)
        shared = self.competes[shift]
        self.columns = self._maker.assignments(
            shift[shared], block[shared], self.objective.block_cost[block[shared]]
        )
        self.values, self._idle = np.zeros(len(self.columns)), np.zeros(len(self.columns))
        self.lower, self.upper = self.rows.lower, self.rows.upper.copy()
        self.prices = np.zeros(len(self.lower))
        self.rows.part(self.upper, self.rows.shifts)[:] = ~self.competes * np.bincount(shift)
        self._steps = self._relative_steps()
        self._random = np.random.default_rng(context.settings.seed)
        # A sum of these tells one list from another. A clash would only cost a column.
        self._signature = self._random.integers(2**40, size=len(problem.priority) + 1)
        self._signature[-1] = 0  # for the padding

    def _relative_steps(self) -> Floats:
        """A row with a large capacity is broken by larger amounts."""
        rows, steps = self.rows, np.ones(len(self.lower))
        side = np.where(np.isfinite(rows.upper), rows.upper, rows.lower)
        for row, cut in rows.cuts.items():  # the other rows' amounts are near one
            steps[row], side[row] = cut.weight.max() ** -2, side[row] / cut.weight.max()
        rows.part(steps, rows.blocks)[:] = rows.part(steps, rows.shifts)[:] = BLOCK_STEP
        steps /= np.sqrt(np.where(np.isfinite(side), np.abs(side), 0.0).clip(1.0))
        return steps

    def _keys(self, shift: Ints, patients: Ints) -> Ints:
        keys: Ints = self._signature[patients].sum(axis=1) + shift
        return keys

    def add_lists(self, shift: Ints, patients: Ints) -> None:
        new = ~np.isin(self._keys(shift, patients), self._keys(self.columns.shift, self.columns.patients))
        lists = self._maker.lists(shift[new], patients[new])
        self.columns += evolve(lists, worth=lists.worth - self._own_cost[lists.shift])
        none = np.zeros(np.count_nonzero(new))
        self.values, self._idle = np.concatenate([self.values, none]), np.concatenate([self._idle, none])

    def keep(self, kept: Bools) -> None:
        self.columns, self.values, self._idle = self.columns.only(kept), self.values[kept], self._idle[kept]

    def explore(self, crowding: float) -> None:
        """Take in varied lists. At one set of prices, all blocks would pick the same few patients."""
        _, prices, thresholds = self._question(self.prices)
        order = self._random.permutation(np.flatnonzero(thresholds < math.inf))
        self._take(self.pricer.explore(prices, thresholds, self.context.budget, crowding, order), thresholds)

    def prove(self, duals: Floats) -> tuple[float, Floats]:
        """Take in each shift's best lists. Returns their bound, and the duals with each block's own."""
        rows, ways = self.rows, self.assignments
        duals, prices, thresholds = self._question(duals)
        self._take(priced := self.pricer.bound(prices, thresholds, self.context.budget), thresholds)
        if np.isinf(priced.bounds).any():
            return math.inf, duals
        gains = (priced.bounds - prices.list_cost)[ways.shift] - prices.block_cost[ways.block]
        rows.part(duals, rows.blocks)[:] = ways.by_block(gains)
        doubt = ROUNDING * float(np.abs(duals).sum())  # prices grow large where no plan exists
        return rows.dual_objective(duals) + doubt, duals

    def _question(self, duals: Floats) -> tuple[Floats, Prices, Floats]:
        """The duals less those of blocks and shifts, what they make lists worth, and what one must beat."""
        rows, ways, columns = self.rows, self.assignments, self.columns
        duals = rows.feasible_duals(duals)
        rows.part(duals, rows.blocks)[:] = rows.part(duals, rows.shifts)[:] = 0.0
        prices = rows.prices(duals, self.objective)
        known = np.zeros(len(self.shifts))
        np.maximum.at(
            known, columns.shift, np.where(columns.is_list, columns.worth - columns.paid(duals), 0.0)
        )
        best = ways.by_block((known + self._own_cost)[ways.shift] - prices.block_cost[ways.block])
        return duals, prices, ways.cheapest(best + prices.block_cost) + prices.list_cost + TIE

    def _take(self, priced: PricedBatch, thresholds: Floats) -> None:
        better = priced.values > thresholds[priced.owner]
        self.add_lists(priced.owner[better], priced.lists[better])
        self.effort += priced.effort + ROUND_EFFORT + self.objective.profit.size / PAIRS_PER_EFFORT

    def seed_prices(self, duals: Floats) -> None:
        """Start from duals that `prove` returned."""
        rows, ways = self.rows, self.assignments
        self.prices = ways.lifted(duals, self.objective.block_cost)
        rows.part(self.prices, rows.shifts)[:] -= self._own_cost
        rows.part(self.prices, rows.blocks)[ways.block[~self.competes[ways.shift]]] = 0.0

    def adjust(self, step: float) -> None:
        adjuster = self.context.plugins.adjuster
        self.values, self.prices = self.values.copy(), self.prices.copy()
        adjustment = Adjustment(
            costs=self.columns.worth,
            columns=self.columns.entries,
            lower=self.lower,
            upper=self.upper,
            steps=step * self._steps,
            moves=MOVES_PER_ROUND,
            values=self.values,
            prices=self.prices,
        )
        with adjuster.blamed():
            adjuster.plugin.adjust(adjustment)
        if not math.isfinite(self.prices.sum() + self.values.sum()):
            raise adjuster.fault("wrote a price or a value that is no number")
        self.effort += len(self.columns.entries.indices) / ENTRIES_PER_EFFORT
        self._idle = np.where((self.values > 0) | ~self.columns.is_list, 0, self._idle + 1)
        self.keep(self._idle <= IDLE_ROUNDS)

    def take_effort(self) -> float:
        effort, self.effort = self.effort, 0.0
        return effort

    def excess(self) -> Floats:
        """By row: how far the mixture lies outside its bounds."""
        entries = self.columns.entries
        amounts = entries.values * np.repeat(self.values, np.diff(entries.starts))
        used = np.bincount(entries.indices, amounts, len(self.lower))
        return np.maximum(used - self.upper, self.lower - used).clip(0.0)

    def lists_in_use(self, most: int) -> list[Column]:
        """Those with the largest shares, each for one of its shift's blocks."""
        shares = self.values * self.columns.is_list
        chosen = np.argsort(-shares, kind="stable")[: min(most, np.count_nonzero(shares))]
        lists = zip(self.columns.shift[chosen].tolist(), self.columns.patients[chosen].tolist(), strict=True)
        return [Column(self.shifts[s].blocks[0], tuple(p for p in row if p >= 0)) for s, row in lists]
