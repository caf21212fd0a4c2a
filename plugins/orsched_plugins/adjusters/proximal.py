"""The method of multipliers, by coordinate ascent.

A row's price is its last one plus a step for each unit by which the row is broken. Each column in turn takes
the value at which it just pays at those prices. After a few passes the prices become the last ones.
"""

from collections.abc import Callable

import numpy as np

from orsched.plugin_api import Adjustment, Floats, Ints
from orsched_plugins.compiled import entry, inner, warm_up

PASSES_PER_MOVE = 4


@inner
def _price(last: float, step: float, over_upper: float, over_lower: float) -> float:
    return max(0.0, last + step * over_upper) + min(0.0, last + step * over_lower)


@entry
def ascend(
    costs: Floats,
    starts: Ints,
    indices: Ints,
    amounts: Floats,
    lower: Floats,
    upper: Floats,
    steps: Floats,
    moves: int,
    values: Floats,
    prices: Floats,
) -> None:
    used, last = np.empty(len(prices)), np.empty(len(prices))
    curvature, active = np.empty(len(costs)), np.empty(len(costs), np.int64)
    for row in range(len(used)):
        used[row] = 0.0
    for column in range(len(costs)):
        curvature[column] = 0.0
        for k in range(starts[column], starts[column + 1]):
            curvature[column] += steps[indices[k]] * amounts[k] * amounts[k]
            used[indices[k]] += amounts[k] * values[column]
    for _ in range(moves):
        for row in range(len(used)):
            last[row] = prices[row]
            prices[row] = _price(last[row], steps[row], used[row] - upper[row], used[row] - lower[row])
        size = len(costs)
        for column in range(size):
            active[column] = column
        for _pass in range(PASSES_PER_MOVE):
            kept = 0
            for place in range(size):
                column = active[place]
                gain = costs[column]
                for k in range(starts[column], starts[column + 1]):
                    gain -= amounts[k] * prices[indices[k]]
                change = max(-values[column], gain / curvature[column])
                if change != 0:
                    values[column] += change
                    for k in range(starts[column], starts[column + 1]):
                        row = indices[k]
                        used[row] += change * amounts[k]
                        prices[row] = _price(
                            last[row], steps[row], used[row] - upper[row], used[row] - lower[row]
                        )
                if values[column] > 0:  # most of the others stay at zero, and wait for the next move
                    active[kept] = column
                    kept += 1
            size = kept


class Proximal:
    def prepare(self, announce: Callable[[str], None]) -> None:
        whole, real = np.zeros(1, dtype=np.int64), np.zeros(0)
        warm_up(
            [ascend],
            lambda: ascend(real, whole, whole, real, real, real, real, 0, real, real),
            lambda: announce("compiling the adjuster; later runs reuse it"),
        )

    def adjust(self, adjustment: Adjustment) -> None:
        own, columns = adjustment, adjustment.columns
        ascend(
            own.costs,
            columns.starts,
            columns.indices,
            columns.values,
            own.lower,
            own.upper,
            own.steps,
            own.moves,
            own.values,
            own.prices,
        )
