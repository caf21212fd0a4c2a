"""The relaxation that guides the search: a knapsack in which each surgeon's first case pays a set-up."""

from typing import NamedTuple

import numpy as np

from orsched.plugin_api import Floats, Ints
from orsched_plugins.compiled import allocating, inner
from orsched_plugins.pricers.fast.extras import Extras
from orsched_plugins.pricers.fast.margins import Chord
from orsched_plugins.pricers.fast.shortlist import rate_and_bound
from orsched_plugins.pricers.fast.timing import Timing, same_surgeon

# Beyond this many cells the table counts time in coarser steps. Rounding down keeps it a relaxation.
MAX_CELLS = 3_000_000


class Knapsack(NamedTuple):
    """Candidates sorted by surgeon. "First" is as the surgeon's first case in the set, "next" a later one."""

    patient: Ints
    joins: Ints  # 1 if it has the surgeon of the candidate before
    next_kind: Ints  # the first later candidate of another kind
    first_minutes: Ints
    next_minutes: Ints
    first_profit: Floats
    next_profit: Floats
    # [candidate, paid, cell]: the most that this and later candidates can add.
    # `paid` is 1 if this candidate's surgeon is already in the set.
    best: Floats
    cells_per_minute: float
    chord: Chord


@inner
def cell_of(sack: Knapsack, room: int, variance: float) -> int:
    """For a set that has this variance and leaves this room, margin aside. Below 0 if it can't fit."""
    return int((room - sack.chord.base - sack.chord.slope * variance) * sack.cells_per_minute + 1.00001) - 1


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
def _fill_table(sack: Knapsack, extras: Extras) -> None:
    best, size = sack.best, len(sack.patient)
    for c in range(best.shape[2]):
        best[size, 0, c] = best[size, 1, c] = 0.0
    for k in range(size - 1, -1, -1):
        share = sack.chord.slope * extras.variance[sack.patient[k]] if len(extras.variance) else 0.0
        unpaid, paid = best[k + 1, 0], best[k + 1, 1 if sack.joins[k + 1] else 0]
        width = int((sack.first_minutes[k] + share) * sack.cells_per_minute + 1e-9)
        _fill_row(best[k, 0], unpaid, paid, width, sack.first_profit[k])
        if sack.joins[k]:
            width = int((sack.next_minutes[k] + share) * sack.cells_per_minute + 1e-9)
            _fill_row(best[k, 1], paid, paid, width, sack.next_profit[k])


@allocating
def _hopeful(
    timing: Timing, extras: Extras, listed: Ints, profit: Floats, room: int, chord: Chord, needed: float
) -> Ints:
    """Those who could be in a set of this range that is worth more than `needed`."""
    gain, use, kept = np.empty(len(listed)), np.empty(len(listed)), np.empty(len(listed), np.int64)
    for k in range(len(listed)):
        p = listed[k]
        gain[k], use[k] = profit[p], timing.duration[p] + timing.setup[p]
        if len(extras.variance):
            use[k] += chord.slope * extras.variance[p]
    rate, bound = rate_and_bound(gain, use, room - chord.base + 1e-6)
    size = 0
    for k in range(len(listed)):
        in_range = not len(extras.variance) or extras.variance[listed[k]] <= chord.most_variance
        if in_range and bound + min(0.0, gain[k] - rate * use[k]) > needed:
            kept[size] = listed[k]
            size += 1
    return kept[:size]


@allocating
def knapsack(
    timing: Timing,
    extras: Extras,
    listed: Ints,
    profit: Floats,
    surgeon_cost: Floats,
    room: int,
    chord: Chord,
    needed: float,
) -> Knapsack:
    """It knows only the sets that are worth more than `needed`."""
    patients = _hopeful(timing, extras, listed, profit, room, chord, needed)
    size, grain = len(patients), 1 if chord.slope else timing.grain
    step = grain * (1 + size * (room // grain) // MAX_CELLS)
    sack = Knapsack(
        patients,
        np.empty(size + 1, np.int64),
        np.empty(size, np.int64),
        np.empty(size, np.int64),
        np.empty(size, np.int64),
        np.empty(size),
        np.empty(size),
        np.empty((size + 1, 2, room // step + 2)),
        1 / step,
        chord,
    )
    sack.joins[size] = 0
    for k in range(size - 1, -1, -1):
        p = patients[k]
        sack.joins[k] = k > 0 and same_surgeon(timing, patients[k - 1], p)
        has_twin = k + 1 < size and extras.kind[patients[k + 1]] == extras.kind[p]
        sack.next_kind[k] = sack.next_kind[k + 1] if has_twin else k + 1
        sack.first_minutes[k] = timing.duration[p] + timing.change
        sack.next_minutes[k] = timing.duration[p] + timing.setup[p]
        sack.first_profit[k] = profit[p] - (surgeon_cost[timing.surgeon[p]] if timing.surgeon[p] >= 0 else 0)
        sack.next_profit[k] = profit[p]
    _fill_table(sack, extras)
    return sack
