"""Chooses whom the moves are about. On a long waiting list, most patients have no chance."""

import numpy as np

from orsched.plugin_api import Bools, Floats, Ints, Problem
from orsched_plugins.improvers.anneal.params import Focus
from orsched_plugins.improvers.anneal.rows import STOCK_ROWS
from orsched_plugins.improvers.anneal.state import OUT, State, Table


def hopeful(state: State, problem: Problem, movable: Table, promise: Floats | None, params: Focus) -> Table:
    """Those who are in, and those who would pay best at the current prices."""
    inside = state.patients["block"][movable] != OUT
    count = int(params.hopeful_per_booked * inside.sum()) + 20
    if 1.5 * count > len(movable):
        return movable
    merit = (_merit(state, problem) if promise is None else promise)[movable]
    chosen: Bools = inside | problem.mandatory[movable] | (merit >= np.sort(merit)[-count])
    return movable[chosen]


def _merit(state: State, problem: Problem) -> Floats:
    """By the search's own prices, until the bound has better ones."""
    prices, stocks = state.limits["price"], problem.stocks
    # A patient's day is open, so each stock counts at its median price.
    own = prices[STOCK_ROWS:][: len(stocks.capacity)]
    middle = (stocks.first_row[:-1] + stocks.first_row[1:]) // 2
    stock_price = own[np.lexsort((own, stocks.stock_of_row))][middle]
    paid = stock_price[stocks.stock] * stocks.amount * (stocks.end - stocks.first)
    cost, bonus = (np.bincount(stocks.patient, part.clip(0), len(state.patients)) for part in (paid, -paid))
    minutes = problem.cases.duration + state.scalars["typical"]
    cost = cost + np.median(prices[state.blocks["time_row"]]) * minutes
    merit: Floats = (state.patients["value"] + bonus) / cost
    return merit


def focused(
    state: State, problem: Problem, specialty: Ints, movable: Table, promise: Floats | None, params: Focus
) -> State:
    """The state with the hopeful patients drawn more often, and as the only peers and colleagues."""
    chosen, surgeon = hopeful(state, problem, movable, promise, params), problem.cases.surgeon
    by_surgeon = np.where(surgeon >= 0, surgeon, len(problem.surgeon_minutes) + specialty)
    groups: list[Table] = []
    for name, keys in ("peer", specialty), ("colleague", by_surgeon):
        members = chosen[np.argsort(keys[chosen], kind="stable")]
        first, end = np.searchsorted(keys[members], keys), np.searchsorted(keys[members], keys, "right")
        # A patient whose group is empty points at somebody else's, which only makes for a poor move.
        state.patients[f"{name}s"] = len(groups) * len(chosen) + np.minimum(first, len(chosen) - 1)
        state.patients[f"{name}_count"] = end - first
        groups.append(members)
    repeats = 0 if len(chosen) == len(movable) else int(params.hopeful_draws * len(movable) / len(chosen))
    return state._replace(
        groups=np.concatenate(groups), draw_from=np.append(movable, np.tile(chosen, repeats))
    )
