"""Prices many subproblems in one compiled call."""

from typing import NamedTuple

from orsched.plugin_api import Floats, Ints
from orsched_plugins.compiled import entry
from orsched_plugins.pricers.fast.extras import Extras
from orsched_plugins.pricers.fast.search import Found, best_lists
from orsched_plugins.pricers.fast.timing import Timing

# A call returns after about this many steps, a tenth of a second, so that the budget can be polled.
STEPS_PER_CALL = 5_000_000


class Arrays(NamedTuple):
    """Those of a `Batch`, then the answers by subproblem."""

    minutes: Ints
    starts: Ints
    patients: Ints
    day: Ints
    profit: Floats
    moment: Ints
    held_cost: Floats
    threshold: Floats
    crowding: float
    lists: Ints
    values: Floats
    bounds: Floats


@entry
def price_some(timing: Timing, extras: Extras, batch: Arrays, chosen: Ints, steps: int) -> tuple[int, int]:
    """Returns how many of the `chosen` subproblems it got through, and the work that they took."""
    done = work = 0
    while done < len(chosen) and work < STEPS_PER_CALL:
        s = chosen[done]
        batch.bounds[s], spent = best_lists(
            timing,
            extras,
            batch.patients[batch.starts[s] : batch.starts[s + 1]],
            batch.profit[batch.day[s]],
            batch.held_cost[batch.moment[s]],
            batch.minutes[s],
            batch.threshold[s],
            steps,
            Found(batch.lists[s], batch.values[s]),
        )
        for patient in batch.lists[s, 0]:
            for day in range(len(batch.profit) if patient >= 0 and batch.crowding > 0 else 0):
                batch.profit[day, patient] -= batch.crowding
        done, work = done + 1, work + spent
    return done, work
