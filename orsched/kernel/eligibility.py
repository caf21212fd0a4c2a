"""Who could be the only case of which block."""

import numpy as np

from orsched.kernel.crowding import stocks_left
from orsched.kernel.positions import block_positions, ints, positions
from orsched.model.limits import Barred
from orsched.plugin_api import Bools, Ints, Problem


def mark_eligible(problem: Problem) -> None:
    """Fill in `problem.eligible`."""
    instance, stocks = problem.instance, problem.stocks
    by_day = stocks.by_patient(stocks.short(stocks_left(problem, ()))) == 0
    for held in problem.held:
        if not held.count:
            by_day[:, positions(instance, held.patients)] = False
    by_setup: dict[object, Bools] = {}
    for b, setup in enumerate(zip(problem.minutes.tolist(), problem.block_pools, problem.caps, strict=True)):
        if setup not in by_setup:
            by_setup[setup] = _fit_alone(problem, b)
        problem.eligible[b] = by_setup[setup] & by_day[problem.day[b]]
    numbered = block_positions(instance)
    for limit in problem.limits:
        if isinstance(limit, Barred) and limit.patients and limit.blocks:
            _bar(problem, positions(instance, limit.patients), numbered(limit.blocks))


def _fit_alone(problem: Problem, block: int) -> Bools:
    fit = np.zeros(len(problem.priority), dtype=np.bool_)
    for pool in problem.block_pools[block]:
        fit[problem.pools[pool]] = True
    for cap in problem.caps[block]:
        fit &= cap.amount <= cap.capacity
    fit &= problem.cases.duration <= problem.minutes[block]
    return fit


def _bar(problem: Problem, patients: Ints, blocks: list[int]) -> None:
    if 32 * len(patients) < len(problem.priority):
        problem.eligible[np.ix_(ints(blocks), patients)] = False
        return
    # For many patients, whole rows are quicker than single cells.
    others = np.ones(len(problem.priority), dtype=np.bool_)
    others[patients] = False
    for block in blocks:
        problem.eligible[block] &= others
