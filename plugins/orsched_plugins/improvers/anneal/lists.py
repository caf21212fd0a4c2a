"""Writes the new list of a block that a move touches, and prices what it exceeds."""

import numpy as np

from orsched_plugins.compiled import inner
from orsched_plugins.improvers.anneal.costs import block_charge
from orsched_plugins.improvers.anneal.limits import penalty, use
from orsched_plugins.improvers.anneal.state import State

BLOCK, SIZE, FIRST = 0, 1, 2  # the layout of a row of `drafts`


@inner
def _turnover(state: State, first: int, second: int) -> int:
    if len(state.matrix):
        return int(state.matrix[first, second])
    surgeon = state.patients[first].surgeon
    same = surgeon >= 0 and surgeon == state.patients[second].surgeon
    return int(state.scalars[0].same if same else state.scalars[0].other)


@inner
def _added_before(state: State, draft: int, place: int, patient: int) -> int:
    """The turnover that the patient adds by going in front of the case at this place."""
    row = state.drafts[draft]
    cost = _turnover(state, patient, row[FIRST + place])
    if place:
        before = row[FIRST + place - 1]
        cost += _turnover(state, before, patient) - _turnover(state, before, row[FIRST + place])
    return cost


@inner
def _insert(state: State, draft: int, size: int, patient: int) -> None:
    """Put the patient where they add the least turnover, among the cases of their rank."""
    row, rank, first, last = state.drafts[draft], state.patients[patient].rank, 0, size
    if state.scalars[0].has_ranks:
        while last and state.patients[row[FIRST + last - 1]].rank > rank:
            last -= 1
        while first < last and state.patients[row[FIRST + first]].rank < rank:
            first += 1
    place, cheapest = last, _turnover(state, row[FIRST + last - 1], patient) if last else 0
    if last < size:
        cheapest = _added_before(state, draft, last, patient)
    for k in range(first, 0 if state.scalars[0].in_order else last):
        cost = _added_before(state, draft, k, patient)
        if cost < cheapest:
            place, cheapest = k, cost
    for k in range(size, place, -1):
        row[FIRST + k] = row[FIRST + k - 1]
    row[FIRST + place] = patient


@inner
def _misfits(state: State, draft: int, layout: int) -> int:
    """How many patients of the list lie outside the pool that holds most of them."""
    row = state.drafts[draft]
    fewest = row[SIZE]
    for k in range(row[SIZE]):
        pool, outside = state.label[layout, row[FIRST + k]], 0
        for j in range(row[SIZE]):
            outside += not state.in_pool[pool, row[FIRST + j]]
        fewest = min(fewest, outside)
        if 2 * fewest <= row[SIZE] and (fewest == 0 or k):
            break
    return int(fewest)


@inner
def _margin(state: State, draft: int) -> int:
    """As `Cases.margin`. One longer than any block is cut, to keep the sums small."""
    row, variance = state.drafts[draft], 0.0
    for k in range(row[SIZE]):
        variance += state.patients[row[FIRST + k]].variance
    return int(np.ceil(min(np.sqrt(variance), 30_000.0) - 1e-7))


@inner
def redraft(state: State, draft: int) -> float:
    """Write a touched block's new list, and return the rise in its penalties and charge."""
    scalars, row = state.scalars[0], state.drafts[draft]
    block, size = state.blocks[row[BLOCK]], 0
    for k in range(block.size):
        patient, stays = state.lists[row[BLOCK], k], True
        for change in range(scalars.changes):
            stays &= state.move[change, 0] != patient
        if stays:
            row[FIRST + size] = patient
            size += 1
    for change in range(scalars.changes):
        if state.move[change, 1] == row[BLOCK]:
            if size == scalars.longest:
                return np.inf
            _insert(state, draft, size, state.move[change, 0])
            size += 1
    row[SIZE] = size
    slack = block.minutes
    for k in range(size):
        slack -= state.patients[row[FIRST + k]].duration
        if k:
            slack -= _turnover(state, row[FIRST + k - 1], row[FIRST + k])
    if scalars.has_margins and size > 1:
        slack -= _margin(state, draft)
    before = state.limits[block.time_row].slack
    cost = use(state, block.time_row, before - slack)
    # Every minute is charged here, and a typical case's are refunded when a patient comes in.
    cost += scalars.turnover_price * (
        before - slack + scalars.typical * (int(size > 0) - int(block.size > 0))
    )
    if scalars.has_block_costs:
        cost += scalars.cost_weight * (
            block_charge(state, row[BLOCK], size, slack) - block_charge(state, row[BLOCK], block.size, before)
        )
    if block.layout >= 0:
        misfits = _misfits(state, draft, block.layout)
        cost += use(state, block.pool_row, state.limits[block.pool_row].slack + misfits)
    for k in range(block.caps, block.caps + block.cap_count):
        amounts, added = state.cap_amounts[state.caps[k, 1]], 0
        for change in range(scalars.changes):
            patient = state.move[change, 0]
            arrives = int(state.move[change, 1] == row[BLOCK]) - int(
                state.patients[patient].block == row[BLOCK]
            )
            added += arrives * amounts[patient]
        cost += use(state, state.caps[k, 0], added)
    return float(cost)


@inner
def list_penalties(state: State, block: int) -> float:
    own = state.blocks[block]
    cost = penalty(state, own.time_row) + penalty(state, own.pool_row)
    for k in range(own.caps, own.caps + own.cap_count):
        cost += penalty(state, state.caps[k, 0])
    return cost
