"""Lagrange multipliers for what parts share. Any give a true bound; good ones a low one."""

from collections import defaultdict
from statistics import fmean

import numpy as np
from attrs import evolve, frozen

from orsched.kernel.bounds.root import new_master
from orsched.kernel.colgen.loop import ColumnGeneration, Relaxation
from orsched.kernel.colgen.master import RestrictedMaster
from orsched.kernel.colgen.rows import Cut, Prices
from orsched.kernel.parts.context import context_of, cuts_of
from orsched.kernel.parts.part import part_of
from orsched.kernel.plans import plan_columns
from orsched.kernel.state.context import Context
from orsched.kernel.state.steps import Steps
from orsched.plugin_api import Bools, Ints, Plan

SAMPLED_GROUPS = 10


@frozen(eq=False)
class Multipliers:
    """In the master's units."""

    prices: Prices  # the objective, net of the multipliers
    constant: float  # the price of every block and shared limit, used in full


def root_multipliers(master: RestrictedMaster, root: Relaxation, groups: list[Ints]) -> Multipliers:
    """The root's duals, at which the parts' linear programs add up to its bound."""
    rows, duals = master.rows, root.smoothing.centre
    multipliers = rows.feasible_duals(np.zeros(0) if duals is None else duals) * _shared_rows(master, groups)
    prices = rows.prices(multipliers, master.worth)
    prices = evolve(prices, block_cost=prices.block_cost + rows.part(multipliers, rows.blocks))
    return Multipliers(prices, rows.dual_objective(multipliers))


def sample_multipliers(whole: Context, groups: list[Ints], cuts: list[Cut], plan: Plan) -> Steps[Multipliers]:
    """For a root too large to solve: what blocks are worth to a few groups, which have those of the plan."""
    problem, patients = whole.problem, np.sort(np.concatenate(groups[:: -(-len(groups) // SAMPLED_GROUPS)]))
    theirs = np.isin([own[0] if own else -1 for own in plan], patients)
    empty = np.flatnonzero([not own for own in plan])
    theirs[empty[:: round(len(problem.priority) / len(patients))]] = True
    part = part_of(problem, patients, theirs)
    context, worth = context_of(part, whole, 1), defaultdict(list)
    cuts = cuts_of(part, cuts, whole.scale / context.scale)
    if (master := new_master(context, plan_columns(part.plan(plan)), cuts)) is not None:
        root = Relaxation()
        yield from ColumnGeneration(master, root, context.budget).run()
        if (duals := root.smoothing.centre) is not None:
            for block, row in zip(part.problem.instance.blocks, master.rows.blocks, strict=True):
                worth[block.span].append(duals[row] * context.scale / whole.scale)
    costs = np.array([fmean(worth.get(block.span, [0.0])) for block in problem.instance.blocks])
    prices = Prices.of(problem, whole.scale)
    return Multipliers(evolve(prices, block_cost=prices.block_cost + costs), float(costs.sum()))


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
