"""Leaves out the candidates whom no best list needs. On a long waiting list that is nearly all of them."""

import numpy as np

from orsched.plugin_api import Floats, Ints
from orsched_plugins.compiled import allocating, inner
from orsched_plugins.pricers.fast.extras import Extras
from orsched_plugins.pricers.fast.timing import Timing

BISECTIONS = 7


@allocating
def best_of_each_kind(timing: Timing, extras: Extras, candidates: Ints, profit: Floats, room: int) -> Ints:
    """As many of a kind as a list can hold. They come by kind, the most profitable first."""
    slots, counts = np.empty(len(profit), np.int64), np.empty(len(extras.first_of_kind), np.int64)
    for kind in range(len(counts)):
        counts[kind] = 0
    for p in candidates:
        if profit[p] > 0 or timing.bridge[p]:
            kind = extras.kind[p]
            first = extras.first_of_kind[kind]
            place = first + counts[kind]
            if place == first or (counts[kind] + 1) * (timing.duration[p] + timing.setup[p]) <= room:
                counts[kind] += 1
            elif profit[p] > profit[slots[place - 1]]:
                place -= 1
            else:
                continue
            while place > first and profit[slots[place - 1]] < profit[p]:
                slots[place] = slots[place - 1]
                place -= 1
            slots[place] = p
    size = 0
    for kind in range(len(counts)):
        for k in range(extras.first_of_kind[kind], extras.first_of_kind[kind] + counts[kind]):
            slots[size] = slots[k]
            size += 1
    return slots[:size]


@inner
def rate_and_bound(gain: Floats, use: Floats, capacity: float) -> tuple[float, float]:
    """A price for each unit of capacity, and the bound on the knapsack that it proves.

    Whoever gains less than their use costs at that price lowers the bound by the difference.
    """
    low = high = 0.0
    for k in range(len(gain)):
        high = max(high, gain[k] / use[k])
    best_rate, best = high, high * capacity
    for _ in range(BISECTIONS):
        rate, used = 0.25 * low + 0.75 * high if low == 0 else 0.5 * (low + high), 0.0
        bound = rate * capacity
        for k in range(len(gain)):
            surplus = gain[k] - rate * use[k]
            bound += max(surplus, 0.0)
            used += use[k] * (surplus > 0)
        if bound < best:
            best_rate, best = rate, bound
        low, high = (rate, high) if used > capacity else (low, rate)
    return best_rate, best
