"""A Lagrangian bound from parts that compete: each has all blocks and shared limits to itself, at a price.

The parts' optima, plus the price of all capacity, bound the whole. Every step of any part's tree lowers that.
"""

import math
from itertools import chain

from attrs import define, evolve, frozen

from orsched.kernel.bounds.multipliers import Multipliers
from orsched.kernel.bounds.root import new_master
from orsched.kernel.bounds.tree import Tree
from orsched.kernel.colgen.loop import ColumnGeneration, Relaxation
from orsched.kernel.colgen.rows import Cut
from orsched.kernel.parts.context import cuts_of
from orsched.kernel.parts.part import part_of
from orsched.kernel.state.context import Context
from orsched.kernel.state.steps import Steps, take_turns
from orsched.model.schedule import tolerance
from orsched.plugin_api import Column, Ints, Plan


@define
class _PartValue:
    """A part's value net of the multipliers: at most, and at least, as it is in the best schedule."""

    gap: float  # its share of the run's
    slack: float  # and of the tolerance of a proof
    bound: float = math.inf
    objective: float = -math.inf

    def offer(self, plan: Plan) -> None:
        """Its own plans take blocks that others need, so they are of no use."""

    def beaten(self, bound: float) -> bool:
        return bound <= self.objective + self.slack

    def prove(self, bound: float) -> None:
        self.bound = min(self.bound, bound)

    def gap_to(self, bound: float) -> float:
        return self.gap


@frozen(eq=False)
class LagrangianParts:
    _context: Context
    _groups: list[Ints]  # no list may have patients of two
    _multipliers: Multipliers
    _cuts: list[Cut]
    _columns: list[Column]

    def lower(self) -> Steps[None]:
        incumbent, constant = self._context.incumbent, self._multipliers.constant * self._context.scale
        shares = (
            incumbent.gap_to(incumbent.bound),
            0.5 * tolerance(0.0 if incumbent.plan is None else incumbent.objective, incumbent.least_priority),
        )
        parts = [_PartValue(*(share / len(self._groups) for share in shares)) for _ in self._groups]
        for effort in take_turns([self._search(*both) for both in zip(self._groups, parts, strict=True)]):
            if all(part.bound < math.inf for part in parts):
                incumbent.prove(constant + math.fsum(part.bound for part in parts))
            yield effort

    def _search(self, patients: Ints, value: _PartValue) -> Steps[None]:
        whole, prices = self._context, self._multipliers.prices
        part = part_of(whole.problem, patients)
        context = evolve(whole, problem=part.problem)
        objective = evolve(
            prices,
            profit=prices.profit[:, patients],
            held_cost=prices.held_cost[:, part.held],
            block_cost=prices.block_cost[part.blocks],
        )
        columns, cuts = part.columns(self._columns), cuts_of(part, self._cuts)
        if (master := new_master(context, columns, cuts, objective=objective)) is None:
            return
        master.cutoff = value
        root, seen = Relaxation(), None
        for effort in chain(
            [0.0], ColumnGeneration(master, root, context.budget).run(), Tree(master).search(root)
        ):
            if (plan := whole.incumbent.plan) is not seen and plan is not None:
                seen = plan
                value.objective = max(value.objective, master.plan_worth(part.plan(plan)) * whole.scale)
            yield effort
        yield 0.0  # so that the last bound is added up
