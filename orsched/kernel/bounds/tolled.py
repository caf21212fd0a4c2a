"""A bound from parts that compete: each has all blocks and shared limits to itself, but pays tolls for them.

The tolls are the root's duals, so the parts' linear programs add up to the root's bound. Every step of a
part's own tree lowers it from there.
"""

import math

import numpy as np
from attrs import define, evolve

from orsched.kernel.bounds.root import new_master
from orsched.kernel.bounds.tree import Tree
from orsched.kernel.colgen.loop import ColumnGeneration, Outcome
from orsched.kernel.colgen.master import RestrictedMaster
from orsched.kernel.parts.finding import pooled_groups
from orsched.kernel.parts.part import part_of
from orsched.kernel.state.steps import Steps, take_turns
from orsched.plugin_api import Bools, Column, Ints, Plan


@define
class _Earnings:
    """The most that a part earns net of tolls. Its plans are of no use, so it keeps none."""

    gap: float
    bound: float = math.inf
    objective: float = -math.inf

    def offer(self, plan: Plan) -> None:
        pass

    def beaten(self, bound: float) -> bool:
        return bound == -math.inf

    def prove(self, bound: float) -> None:
        self.bound = min(self.bound, bound)

    def gap_to(self, bound: float) -> float:
        return self.gap


class Tolled:
    def __init__(self, master: RestrictedMaster, root: Outcome) -> None:
        """The master must still be at its root."""
        self._context, rows, duals = master.context, master.rows, root.smoothing.centre
        self._groups = pooled_groups(self._context.problem)
        if duals is None or len(self._groups) < 2:
            self._groups, duals = [], np.zeros(0)
        tolls = rows.feasible_duals(duals) * _shared_rows(master, self._groups)
        self._prices = evolve(rows.prices(tolls, master.worth), block_cost=rows.part(tolls, rows.blocks))
        self._income = rows.dual_objective(tolls) * self._context.scale
        self._cuts = list(rows.cuts.values())
        lists = (variable for variable in master.variables if variable.patients)
        self._columns = [Column(master.shifts[one.shift].blocks[0], one.patients) for one in lists]

    def lower(self) -> Steps[None]:
        record = self._context.record
        parts = [_Earnings(record.gap_to(record.bound) / len(self._groups)) for _ in self._groups]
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
        for cut in (cut for cut in self._cuts if cut.meets(patients)):
            master.add_cut(cut.within(part.own_patient))
        root = Outcome()
        yield from ColumnGeneration(master, root, context.budget).run()
        yield from Tree(master).search(root)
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
