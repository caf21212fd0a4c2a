"""A bound from parts that compete: each has all blocks and shared limits to itself, but pays tolls for them.

The tolls are the root's duals, so the parts' linear programs add up to the root's bound. Every step of a
part's own tree lowers it from there.
"""

import math
from itertools import chain

import numpy as np
from attrs import define, evolve

from orsched.kernel.bounds.root import new_master
from orsched.kernel.bounds.tree import Tree
from orsched.kernel.colgen.loop import ColumnGeneration, Outcome
from orsched.kernel.colgen.master import RestrictedMaster
from orsched.kernel.parts.context import cuts_of
from orsched.kernel.parts.part import part_of
from orsched.kernel.state.steps import Steps, take_turns
from orsched.model.schedule import tolerance
from orsched.plugin_api import Bools, Column, Ints, Plan


@define
class _Earnings:
    """What a part earns net of tolls: at most, and at least, as it does in the best schedule."""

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


class Tolled:
    def __init__(self, master: RestrictedMaster, root: Outcome, groups: list[Ints]) -> None:
        """The master must still be at its root. No list may have patients of two groups."""
        self._context, self._groups, rows = master.context, groups, master.rows
        duals = np.zeros(0) if root.smoothing.centre is None else root.smoothing.centre
        tolls = rows.feasible_duals(duals) * _shared_rows(master, self._groups)
        self._prices = evolve(rows.prices(tolls, master.worth), block_cost=rows.part(tolls, rows.blocks))
        self._income = rows.dual_objective(tolls) * self._context.scale
        self._cuts = list(rows.cuts.values())
        lists = (variable for variable in master.variables if variable.patients)
        self._columns = [Column(master.shifts[one.shift].blocks[0], one.patients) for one in lists]

    def lower(self) -> Steps[None]:
        record = self._context.record
        shares = (
            record.gap_to(record.bound),
            0.5 * tolerance(max(0.0, record.objective), record.least_priority),
        )
        parts = [_Earnings(*(share / len(self._groups) for share in shares)) for _ in self._groups]
        for effort in take_turns([self._search(*both) for both in zip(self._groups, parts, strict=True)]):
            if all(part.bound < math.inf for part in parts):
                record.prove(self._income + math.fsum(part.bound for part in parts))
            yield effort

    def _search(self, patients: Ints, earnings: _Earnings) -> Steps[None]:
        whole, prices = self._context, self._prices
        part = part_of(whole.problem, patients)
        context = evolve(whole, problem=part.problem)
        objective = evolve(
            prices,
            profit=prices.profit[:, patients],
            held_cost=prices.held_cost[:, part.held],
            block_cost=prices.block_cost[part.blocks],
        )
        if (master := new_master(context, part.columns(self._columns), objective=objective)) is None:
            return
        master.incumbent = earnings
        for cut in cuts_of(part, self._cuts):
            master.add_cut(cut)
        root, seen = Outcome(), None
        for effort in chain(
            [0.0], ColumnGeneration(master, root, context.budget).run(), Tree(master).search(root)
        ):
            if (plan := whole.record.plan) is not seen and plan is not None:
                seen = plan
                earnings.objective = max(earnings.objective, master.plan_worth(part.plan(plan)) * whole.scale)
            yield effort
        yield 0.0  # so that the last bound is added up


def _shared_rows(master: RestrictedMaster, groups: list[Ints]) -> Bools:
    """The rows that more than one group draws on."""
    problem, rows, stocks = master.context.problem, master.rows, master.context.problem.stocks
    users = np.zeros(len(rows.lower), dtype=np.int64)
    for patients in groups:
        held = np.isin(np.arange(len(problem.held)), list(problem.cases.held(patients.tolist())))
        users[rows.blocks] += problem.eligible[:, patients].any(axis=1)
        users[rows.stocks] += np.isin(stocks.stock_of_row, stocks.stock[np.isin(stocks.patient, patients)])
        users[rows.held] += np.tile(held, len(problem.overlaps))
        users[rows.busy] += 1
        for row, cut in rows.cuts.items():
            users[row] += cut.meets(patients)
    return users > 1
