"""Depth-first search over sets, pruned by the knapsack table."""

from typing import NamedTuple

import numpy as np

from orsched.plugin_api import Floats, Ints
from orsched_plugins.compiled import allocating, inner, shared
from orsched_plugins.pricers.fast.extras import Extras, best_by_count, further_fees, margin_of, within_caps
from orsched_plugins.pricers.fast.knapsack import Knapsack, cell_of, knapsack
from orsched_plugins.pricers.fast.margins import chord_below, most_within, widest_margin
from orsched_plugins.pricers.fast.order import FITS, UNDECIDED, find_order
from orsched_plugins.pricers.fast.shortlist import best_of_each_kind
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
    cell: Ints  # of the knapsack's table
    order: Ints
    scratch: Ints


class Found(NamedTuple):
    lists: Ints  # [list, place], padded with -1
    values: Floats


@inner
def _keep(found: Found, count: int, order: Ints, size: int, value: float) -> int:
    """Put a list in front of the earlier, worse ones."""
    for row in range(min(count, KEPT_LISTS - 1), 0, -1):
        found.values[row] = found.values[row - 1]
        for k in range(found.lists.shape[1]):
            found.lists[row, k] = found.lists[row - 1, k]
    found.values[0] = value
    for k in range(found.lists.shape[1]):
        found.lists[0, k] = order[k] if k < size else -1
    return min(count + 1, KEPT_LISTS)


@shared
def _search(
    timing: Timing,
    extras: Extras,
    held_cost: Floats,
    sack: Knapsack,
    by_count: Floats,
    stack: Stack,
    found: Found,
    count: int,
    minutes: int,
    best: float,
    floor: float,
    steps: int,
) -> tuple[int, float, float, int]:
    """Visit the sets worth more than `floor` and `best`.

    Returns the lists' count, the best value, the greatest value of a set left undecided, and the steps left.
    """
    depth, undecided = 0, 0.0
    stack.cursor[0], stack.room[0], stack.value[0] = 0, minutes + timing.change, 0.0
    stack.fees[0], stack.variance[0], stack.cell[0] = 0.0, 0.0, cell_of(sack, stack.room[0], 0.0)
    has_extras = extras.needs.shape[1] + len(extras.capacity) > 0
    while depth >= 0 and steps > 0:
        steps -= 1
        k, room, value = stack.cursor[depth], stack.room[depth], stack.value[depth]
        if k == len(sack.patient):
            depth -= 1
            continue
        last = sack.patient[stack.chosen[depth - 1]] if depth else 0
        paid = depth > 0 and sack.joins[k] == 1 and timing.surgeon[last] == timing.surgeon[sack.patient[k]]
        needed = max(best, floor) + TIE + stack.fees[depth]
        if value + sack.best[k, int(paid), stack.cell[depth]] <= needed or (
            len(by_count) and value + by_count[k, by_count.shape[1] - 1 - depth] <= needed
        ):
            depth -= 1
            continue
        stack.cursor[depth] = sack.next_kind[k]  # a twin with less profit is no better in this one's place
        room -= sack.next_minutes[k] if paid else sack.first_minutes[k]
        value += sack.next_profit[k] if paid else sack.first_profit[k]
        variance = stack.variance[depth] + (extras.variance[sack.patient[k]] if len(extras.variance) else 0.0)
        cell = cell_of(sack, room, variance)
        if cell < 0 or value + sack.best[k + 1, int(sack.joins[k + 1]), cell] <= needed:
            continue
        margin = margin_of(variance) if variance else 0
        if room < margin or variance > sack.chord.most_variance:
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
        stack.fees[depth], stack.variance[depth], stack.cell[depth] = lasting, variance, cell
        value -= fees
        if value > max(best, floor) + TIE:
            verdict, spent = find_order(timing, stack.order, depth, minutes - margin, stack.scratch)
            steps -= spent // 4
            if verdict == FITS:
                best, count = value, _keep(found, count, stack.order, depth, value)
            elif verdict == UNDECIDED:
                undecided = max(undecided, value)
    return count, best, undecided, steps if depth >= 0 else max(steps, 1)


@inner
def _best_single(
    timing: Timing, extras: Extras, listed: Ints, profit: Floats, held_cost: Floats, best: float
) -> tuple[int, float]:
    """The position of the best case alone, which needs no margin, and its value. -1 if none beats `best`."""
    chosen = -1
    for k in range(len(listed)):
        if profit[listed[k]] > best:
            surgeon = timing.surgeon[listed[k]]
            value = profit[listed[k]] - (held_cost[surgeon] if surgeon >= 0 else 0.0)
            value -= further_fees(timing, extras, held_cost, listed[k:], len(listed[:1]), surgeon)[0]
            if value > best + TIE:
                chosen, best = k, value
    return chosen, best


@allocating
def _new_stack(levels: int) -> Stack:
    whole, real = np.empty((8, levels), np.int64), np.empty((3, levels))
    return Stack(whole[0], whole[1], whole[2], real[0], real[1], real[2], whole[3], whole[4], whole[5:])


@allocating
def best_lists(
    timing: Timing,
    extras: Extras,
    candidates: Ints,
    profit: Floats,
    held_cost: Floats,
    minutes: int,
    threshold: float,
    steps: int,
    found: Found,
) -> tuple[float, int]:
    """Write the best lists above the threshold to `found`, best first. It needs a place to spare in each.

    Returns a bound on the value of any list, and the work that it took, in steps.
    """
    room, stack = minutes + timing.change, _new_stack(found.lists.shape[1])
    listed = best_of_each_kind(timing, extras, candidates, profit, room)
    high, work = widest_margin(timing, extras, listed, room), len(candidates) // 4
    count, best, bound = room * 0, threshold, threshold  # a literal 0 would compile the search anew
    if high:
        single, best = _best_single(timing, extras, listed, profit, held_cost, best)
        if single >= 0:
            count = _keep(found, count, listed[single:], len(listed[:1]), best)
    while True:
        chord = chord_below(high)
        if high and most_within(extras, listed, profit, chord) <= best:
            break
        sack = knapsack(timing, extras, listed, profit, held_cost, room, chord, best)
        by_count = best_by_count(extras, sack.patient, sack.next_profit, found.lists.shape[1])
        top = own = sack.best[0, 0, cell_of(sack, room, 0.0)]
        if len(by_count):
            top = own = min(top, by_count[0, by_count.shape[1] - 1])
        # Search just below the relaxation's value first, then ever deeper. Each pass that finds nothing
        # lowers the bound, so a search that is cut short still proves something.
        depth = 0.004 if high else 1e-9 if timing.grouping_is_best else 0.01
        left, last_try = steps - steps // 4, False
        while own > best:
            before, floor = best, best if last_try else max(best, top - depth * max(top, 1e-3))
            count, best, undecided, left = _search(
                timing, extras, held_cost, sack, by_count, stack, found, count, minutes, best, floor, left
            )
            bound, depth = max(bound, undecided), max(2 * depth, 0.01)
            if left > 0:
                own = floor
            elif last_try or best > before:
                break
            else:  # out of steps: any improving list will do
                left, last_try = steps // 4 + 1, True
        bound, work, high = (
            max(bound, own),
            work + steps - steps // 4 * (not last_try) - left + sack.best.size // 64,
            chord.low,
        )
        if not high:
            break
    return max(bound, best) + TIE, work
