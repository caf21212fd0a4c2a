"""Lagrange multipliers for what parts share. Any give a true bound; good ones a low one."""

import numpy as np
from attrs import evolve, frozen

from orsched.kernel.colgen.rows import Prices, Rows
from orsched.kernel.state.context import Context
from orsched.plugin_api import Bools, Floats, Ints, Problem


@frozen(eq=False)
class Multipliers:
    """In the master's units."""

    prices: Prices  # the objective, net of the multipliers
    constant: float  # the price of every block and shared limit, used in full


def multipliers_at(context: Context, rows: Rows, duals: Floats | None, groups: list[Ints]) -> Multipliers:
    """The parts' linear programs then add up to at most the bound that these duals prove."""
    problem = context.problem
    shared = rows.feasible_duals(np.zeros(0) if duals is None else duals) * _shared_rows(
        problem, rows, groups
    )
    prices = rows.prices(shared, Prices.of(problem, context.scale))
    prices = evolve(prices, block_cost=prices.block_cost + rows.part(shared, rows.blocks))
    return Multipliers(prices, rows.dual_objective(shared))


def _shared_rows(problem: Problem, rows: Rows, groups: list[Ints]) -> Bools:
    """The rows that more than one group draws on."""
    stocks = problem.stocks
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
