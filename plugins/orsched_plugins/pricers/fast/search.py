"""Depth-first search over sets, pruned by the knapsack table."""

from typing import NamedTuple

import numpy as np

from orsched.plugin_api import Floats, Ints
from orsched_plugins.compiled import entry, inner
from orsched_plugins.pricers.fast.extras import Extras, best_by_count, further_fees, margin_of, within_caps
from orsched_plugins.pricers.fast.knapsack import Knapsack, knapsack
from orsched_plugins.pricers.fast.order import FITS, UNDECIDED, find_order
from orsched_plugins.pricers.fast.timing import Timing

KEPT_LISTS = 3
TIE = 1e-10


class Stack(NamedTuple):
    """One level for each patient in the current set."""

    chosen: Ints  # the candidate taken at this level
    cursor: Ints  # the next candidate to try at this level
    room: Ints
    value: Floats  # by the knapsack's account
    fees: Floats  # further ones, which every set that goes on from here pays
    variance: Floats
    margin: Ints  # that every set that goes on from here leaves free
    order: Ints
    scratch: Ints


@inner
def _keep(found: Ints, count: int, order: Ints, size: int) -> int:
    """Put a list in front of the earlier, worse ones. A row holds its length, then its patients."""
    for row in range(min(count, KEPT_LISTS - 1), 0, -1):
        for k in range(found[row - 1, 0] + 1):
            found[row, k] = found[row - 1, k]
    found[0, 0] = size
    for k in range(size):
        found[0, k + 1] = order[k]
    return min(count + 1, KEPT_LISTS)


@inner
def _search(
    timing: Timing,
    extras: Extras,
    held_cost: Floats,
    sack: Knapsack,
    by_count: Floats,
    stack: Stack,
    found: Ints,
    minutes: int,
    best: float,
    floor: float,
    steps: int,
) -> tuple[int, float, float, int]:
    """Visit the sets worth more than `floor` and `best`.

    Returns the lists' count, the best value, the greatest value of a set left undecided, and the steps left.
    """
    count, depth, undecided = 0, 0, 0.0
    stack.cursor[0], stack.room[0], stack.value[0] = 0, minutes + timing.change, 0.0
    stack.fees[0], stack.variance[0], stack.margin[0] = 0.0, 0.0, 0
    has_extras = extras.needs.shape[1] + len(extras.capacity) > 0
    while depth >= 0 and steps > 0:
        steps -= 1
        k, room, value = stack.cursor[depth], stack.room[depth], stack.value[depth]
        if k == len(sack.patient) or room < stack.margin[depth]:
            depth -= 1
            continue
        last = sack.patient[stack.chosen[depth - 1]] if depth else 0
        paid = depth > 0 and sack.joins[k] == 1 and timing.surgeon[last] == timing.surgeon[sack.patient[k]]
        needed = max(best, floor) + TIE + stack.fees[depth]
        if value + sack.best[k, int(paid), (room - stack.margin[depth]) // sack.step] <= needed or (
            len(by_count) and value + by_count[k, by_count.shape[1] - 1 - depth] <= needed
        ):
            depth -= 1
            continue
        stack.cursor[depth] = k + 1
        room -= sack.next_minutes[k] if paid else sack.first_minutes[k]
        value += sack.next_profit[k] if paid else sack.first_profit[k]
        if room < 0:
            continue
        variance, margin = 0.0, 0
        if len(extras.variance):
            variance = stack.variance[depth] + extras.variance[sack.patient[k]]
            margin = margin_of(variance)
        if depth and room < margin:  # a single case needs none
            continue
        if value + sack.best[k + 1, int(sack.joins[k + 1]), max(0, room - margin) // sack.step] <= needed:
            continue
        stack.chosen[depth], fees, lasting = k, 0.0, 0.0
        if has_extras or value > needed:
            for level in range(depth + 1):
                stack.order[level] = sack.patient[stack.chosen[level]]
        if has_extras:
            if not within_caps(extras, stack.order, depth + 1):
                continue
            last_surgeon = timing.surgeon[sack.patient[len(sack.patient) - 1]]
            fees, lasting = further_fees(timing, extras, held_cost, stack.order, depth + 1, last_surgeon)
        depth += 1
        stack.cursor[depth], stack.room[depth], stack.value[depth] = k + 1, room, value
        stack.fees[depth], stack.variance[depth], stack.margin[depth] = lasting, variance, margin
        value -= fees
        if value > max(best, floor) + TIE:
            verdict, spent = find_order(timing, stack.order, depth, minutes - margin, stack.scratch)
            steps -= spent // 4
            if verdict == FITS:
                best, count = value, _keep(found, count, stack.order, depth)
            elif verdict == UNDECIDED:
                undecided = max(undecided, value)
    return count, best, undecided, steps if depth >= 0 else max(steps, 1)


@entry
def best_lists(
    timing: Timing,
    extras: Extras,
    candidates: Ints,
    profit: Floats,
    held_cost: Floats,
    minutes: int,
    threshold: float,
    steps: int,
) -> tuple[Ints, float]:
    """The best lists above the threshold, best first, and a bound on the value of any list."""
    room = minutes + timing.change
    sack = knapsack(timing, candidates, profit, held_cost, room)
    bound = sack.best[0, 0, room // sack.step]
    shortest = room + 1
    for needs in sack.next_minutes:
        shortest = min(shortest, needs)
    levels = min(len(sack.patient), room // shortest) + 1
    stack = Stack(
        np.empty(levels, np.int64),
        np.empty(levels, np.int64),
        np.empty(levels, np.int64),
        np.empty(levels),
        np.empty(levels),
        np.empty(levels),
        np.empty(levels, np.int64),
        np.empty(levels, np.int64),
        np.empty((3, levels), np.int64),
    )
    by_count = best_by_count(extras, sack, levels)
    if len(by_count):
        bound = min(bound, by_count[0, by_count.shape[1] - 1])
    found = np.empty((KEPT_LISTS, levels), np.int64)
    count, best, top = 0, threshold, bound
    # Search just below the relaxation's value first, then ever deeper. Each pass that finds nothing
    # lowers the bound, so a search that is cut short still proves something.
    depth = 1e-9 if timing.grouping_is_best else 0.01
    undecided, reserve = 0.0, steps // 4
    steps -= reserve
    while bound > threshold and count == 0 and steps > 0:
        floor = max(threshold, top - depth * max(top, 1e-3))
        count, best, doubt, steps = _search(
            timing, extras, held_cost, sack, by_count, stack, found, minutes, best, floor, steps
        )
        undecided = max(undecided, doubt)
        if steps > 0:
            bound = max(best, floor)
        elif count == 0:  # out of steps: any improving list will do
            count, best, _, _ = _search(
                timing, extras, held_cost, sack, by_count, stack, found, minutes, best, threshold, reserve
            )
        depth = max(2 * depth, 0.01)
    return found[:count], max(bound, undecided) + TIE
