"""The ways to give a block to a shift, and the bound that they prove at any duals. None of it needs an LP."""

import numpy as np

from orsched.kernel.colgen.rows import Rows
from orsched.kernel.colgen.shifts import Shift
from orsched.kernel.positions import ints
from orsched.plugin_api import Bools, Floats


class Assignments:
    def __init__(self, shifts: list[Shift], rows: Rows) -> None:
        self._rows = rows
        self.shift = ints(s for s, shift in enumerate(shifts) for _ in shift.blocks)
        self.block = ints(block for shift in shifts for block in shift.blocks)
        self._first = np.searchsorted(self.shift, np.arange(len(shifts)))
        self.counted: dict[int, Bools] = {}  # for each counting row, the assignments that it counts

    def lagrangian_bound(self, duals: Floats, block_cost: Floats, gains: Floats) -> float:
        """A bound on the master over all lists, given the most that a list of each shift improves it.

        Each block takes at most one list, so it adds at most its best assignment's reduced cost.
        """
        rows = self._rows
        best = self.by_block(
            (gains + rows.part(duals, rows.shifts))[self.shift] - self._costs(duals, block_cost)
        )
        return rows.dual_objective(duals) + float(best.sum())

    def by_block(self, gains: Floats) -> Floats:
        """From each assignment's gain, that of each block's best, or of leaving it empty."""
        best = np.zeros(len(self._rows.blocks))
        np.maximum.at(best, self.block, gains)
        return best

    def cheapest(self, block_cost: Floats) -> Floats:
        """By shift: the least cost of its blocks."""
        return np.minimum.reduceat(block_cost[self.block], self._first)

    def lifted(self, duals: Floats, block_cost: Floats) -> Floats:
        """The duals with each shift's raised to what its cheapest block costs, which leaves them as good.

        An unused shift's dual may be anything up to that. Left low, it draws lists that never get a block.
        """
        duals = self._rows.feasible_duals(duals)
        own = self._rows.part(duals, self._rows.shifts)
        np.maximum(own, np.minimum.reduceat(self._costs(duals, block_cost), self._first), out=own)
        return duals

    def _costs(self, duals: Floats, block_cost: Floats) -> Floats:
        costs: Floats = (self._rows.part(duals, self._rows.blocks) + block_cost)[self.block]
        for row, counted in self.counted.items():
            if duals[row]:
                costs[counted] += duals[row]
        return costs
