"""The relaxation that guides the search: a knapsack in which each surgeon's first case pays a set-up."""

from typing import NamedTuple

import numpy as np

from orsched.plugin_api import Floats, Ints
from orsched_plugins.compiled import allocating, inner
from orsched_plugins.pricers.fast.timing import Timing, same_surgeon

# Beyond this many cells the table counts time in coarser steps. Rounding down keeps it a relaxation.
MAX_CELLS = 3_000_000


class Knapsack(NamedTuple):
    """Candidates sorted by surgeon. "First" is as the surgeon's first case in the set, "next" a later one."""

    patient: Ints
    joins: Ints  # 1 if it has the surgeon of the candidate before
    first_minutes: Ints
    next_minutes: Ints
    first_profit: Floats
    next_profit: Floats
    # [candidate, paid, minutes left // step]: the most that this and later candidates can add.
    # `paid` is 1 if this candidate's surgeon is already in the set.
    best: Floats
    step: int


@inner
def _fill_row(row: Floats, skip: Floats, take: Floats, width: int, profit: float) -> None:
    cut = min(width, len(row))
    for c in range(cut):
        row[c] = skip[c]
    # Slices that start at zero let the compiler vectorise the loop.
    row, skip = row[cut:], skip[cut:]
    for c in range(len(row)):
        taken = take[c] + profit
        row[c] = taken if taken > skip[c] else skip[c]


@inner
def _fill_table(sack: Knapsack) -> None:
    best, size = sack.best, len(sack.patient)
    for c in range(best.shape[2]):
        best[size, 0, c] = best[size, 1, c] = 0.0
    for k in range(size - 1, -1, -1):
        unpaid, paid = best[k + 1, 0], best[k + 1, 1 if sack.joins[k + 1] else 0]
        _fill_row(best[k, 0], unpaid, paid, sack.first_minutes[k] // sack.step, sack.first_profit[k])
        if sack.joins[k]:
            _fill_row(best[k, 1], paid, paid, sack.next_minutes[k] // sack.step, sack.next_profit[k])


@allocating
def knapsack(timing: Timing, candidates: Ints, profit: Floats, surgeon_cost: Floats, room: int) -> Knapsack:
    by_position = np.empty(len(profit), np.int64)
    for k in range(len(profit)):
        by_position[k] = -1
    size = 0
    for p in candidates:
        if profit[p] > 0 or timing.bridge[p]:
            by_position[timing.position[p]] = p
            size += 1
    step = timing.grain * (1 + size * (room // timing.grain) // MAX_CELLS)
    sack = Knapsack(
        np.empty(size, np.int64),
        np.empty(size + 1, np.int64),
        np.empty(size, np.int64),
        np.empty(size, np.int64),
        np.empty(size),
        np.empty(size),
        np.empty((size + 1, 2, room // step + 1)),
        step,
    )
    k = 0
    for p in by_position:
        if p >= 0:
            sack.patient[k] = p
            sack.joins[k] = k > 0 and same_surgeon(timing, sack.patient[k - 1], sack.patient[k])
            sack.first_minutes[k] = timing.duration[p] + timing.change
            sack.next_minutes[k] = timing.duration[p] + timing.setup[p]
            sack.first_profit[k] = profit[p] - (
                surgeon_cost[timing.surgeon[p]] if timing.surgeon[p] >= 0 else 0
            )
            sack.next_profit[k] = profit[p]
            k += 1
    sack.joins[size] = 0
    _fill_table(sack)
    return sack
