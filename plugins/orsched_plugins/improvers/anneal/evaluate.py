"""Prices a move, and makes it or takes it back. A move gives some patients new blocks, or none."""

import numpy as np

from orsched_plugins.compiled import inner
from orsched_plugins.improvers.anneal.state import OUT, State

BLOCK, SIZE, FIRST = 0, 1, 2  # the layout of a row of `drafts`


@inner
def penalty(state: State, row: int) -> float:
    limit = state.limits[row]
    return float(limit.price * (limit.fee - limit.slack)) if limit.slack < 0 else 0.0


@inner
def _use(state: State, row: int, amount: int) -> float:
    """Use more of a limit, and return the rise in its penalty."""
    scalars, before = state.scalars[0], penalty(state, row)
    state.log[scalars.logged, 0], state.log[scalars.logged, 1] = row, amount
    scalars.logged += 1
    state.limits[row].slack -= amount
    return penalty(state, row) - before


@inner
def _stay(state: State, patient: int, day: int, sign: int) -> float:
    """Take (+1) or give back (-1) the beds and the surgeon's minutes of a case on this day."""
    own, cost = state.patients[patient], 0.0
    for night in range(day, min(day + own.los, state.scalars[0].days)):
        cost += _use(state, own.bed_rows + night, sign)
    if own.minute_rows >= 0:
        cost += _use(state, own.minute_rows + day, sign * own.duration)
    return cost


@inner
def _attend(state: State, patient: int, block: int, sign: int) -> float:
    """Bring the patient's surgeon to the block (+1), or release them (-1)."""
    own, cost = state.patients[patient], 0.0
    if block != OUT and own.surgeon >= 0:
        state.present[own.surgeon, block] += sign
        if state.present[own.surgeon, block] == (1 if sign > 0 else 0):
            first = state.blocks[block].overlaps
            for k in range(first, first + state.blocks[block].overlap_count):
                cost += _use(state, own.place_rows + state.overlaps[k], sign)
    return cost


@inner
def _clash(state: State, patient: int) -> float:
    """The penalty on the patient's surgeon for being elsewhere during the patient's block."""
    own, cost = state.patients[patient], 0.0
    if own.block != OUT and own.surgeon >= 0:
        first = state.blocks[own.block].overlaps
        for k in range(first, first + state.blocks[own.block].overlap_count):
            cost += penalty(state, own.place_rows + state.overlaps[k])
    return cost


@inner
def _turnover(state: State, first: int, second: int) -> int:
    if len(state.matrix):
        return int(state.matrix[first, second])
    surgeon = state.patients[first].surgeon
    same = surgeon >= 0 and surgeon == state.patients[second].surgeon
    return int(state.scalars[0].same if same else state.scalars[0].other)


@inner
def _insert(state: State, draft: int, size: int, patient: int) -> None:
    """Put the patient where they add the least turnover."""
    row, place = state.drafts[draft], size
    cheapest = _turnover(state, row[FIRST + size - 1], patient) if size else 0
    for k in range(0 if state.scalars[0].in_order else size):
        cost = _turnover(state, patient, row[FIRST + k])
        if k:
            before = row[FIRST + k - 1]
            cost += _turnover(state, before, patient) - _turnover(state, before, row[FIRST + k])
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
def _redraft(state: State, draft: int) -> float:
    """Write a touched block's new list, and return the rise in its penalties."""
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
    before = state.limits[block.time_row].slack
    cost = _use(state, block.time_row, before - slack)
    # Thrift is charged on every minute here and refunded on a typical case when a patient comes in.
    cost += scalars.thrift * (before - slack + scalars.typical * (int(size > 0) - int(block.size > 0)))
    if block.layout >= 0:
        misfits = _misfits(state, draft, block.layout)
        cost += _use(state, block.pool_row, state.limits[block.pool_row].slack + misfits)
    return float(cost)


@inner
def _touch(state: State, block: int) -> float:
    """Note a block that the move changes. Returns the most that its penalties could fall."""
    scalars = state.scalars[0]
    if block == OUT:
        return 0.0
    for draft in range(scalars.touched):
        if state.drafts[draft, BLOCK] == block:
            return 0.0
    state.drafts[scalars.touched, BLOCK] = block
    scalars.touched += 1
    return penalty(state, state.blocks[block].time_row) + penalty(state, state.blocks[block].pool_row)


@inner
def _busier(state: State) -> int:
    """The move's change in the minutes that count towards utilization."""
    scalars, minutes = state.scalars[0], 0
    for change in range(scalars.changes):
        own = state.patients[state.move[change, 0]]
        minutes += (own.duration + scalars.least) * (
            int(own.block == OUT) - int(state.move[change, 1] == OUT)
        )
    for draft in range(scalars.touched):
        was_used = state.blocks[state.drafts[draft, BLOCK]].size > 0
        minutes -= scalars.least * (int(state.drafts[draft, SIZE] > 0) - int(was_used))
    return int(minutes)


@inner
def _undo(state: State) -> None:
    for k in range(state.scalars[0].logged):
        state.limits[state.log[k, 0]].slack += state.log[k, 1]


@inner
def _commit(state: State) -> None:
    scalars = state.scalars[0]
    _undo(state)  # and redo, this time counting the broken limits
    for k in range(scalars.logged):
        limit = state.limits[state.log[k, 0]]
        scalars.broken += int(limit.slack < state.log[k, 1]) - int(limit.slack < 0)
        limit.slack -= state.log[k, 1]
    for change in range(scalars.changes):
        own, target = state.patients[state.move[change, 0]], state.move[change, 1]
        scalars.objective += own.priority * (int(own.block == OUT) - int(target == OUT))
        own.block = target
    for draft in range(scalars.touched):
        row = state.drafts[draft]
        state.blocks[row[BLOCK]].size = row[SIZE]
        for k in range(row[SIZE]):
            state.lists[row[BLOCK], k] = row[FIRST + k]


@inner
def attempt(state: State, allowance: float) -> bool:
    """Make the move in `state.move` if it loses less than the allowance. Cheap tests come first."""
    scalars = state.scalars[0]
    scalars.logged = scalars.touched = 0
    clashes = 0.0  # with `hope`, the most that the penalties not yet priced could fall
    hope = penalty(state, scalars.busy_row) if scalars.busy_row >= 0 else 0.0
    for change in range(scalars.changes):
        patient, target = state.move[change, 0], state.move[change, 1]
        own = state.patients[patient]
        hope += _touch(state, own.block) + _touch(state, target)
        clashes += _clash(state, patient)
        old_day = state.blocks[own.block].day if own.block != OUT else OUT
        new_day = state.blocks[target].day if target != OUT else OUT
        if old_day == new_day:
            continue
        if old_day != OUT:
            allowance -= _stay(state, patient, old_day, -1)
        if new_day != OUT:
            allowance -= _stay(state, patient, new_day, 1)
        if old_day == OUT or new_day == OUT:
            sign = 1 if old_day == OUT else -1
            refund = sign * scalars.thrift * (own.duration + scalars.typical)
            allowance += sign * own.value + refund
            hope -= refund
            if own.mandatory_row >= 0:
                allowance -= _use(state, own.mandatory_row, -sign)
    if allowance + hope + clashes + scalars.thrift * (scalars.typical - scalars.least) < 0:
        _undo(state)
        return False
    for draft in range(scalars.touched):
        allowance -= _redraft(state, draft)
    if scalars.busy_row >= 0:
        allowance -= _use(state, scalars.busy_row, -_busier(state))
    if allowance + clashes < 0:
        _undo(state)
        return False
    for change in range(scalars.changes):
        patient = state.move[change, 0]
        allowance -= _attend(state, patient, state.patients[patient].block, -1)
        allowance -= _attend(state, patient, state.move[change, 1], 1)
    if allowance >= 0:
        _commit(state)
        return True
    _undo(state)
    for change in range(scalars.changes):
        own, target = state.patients[state.move[change, 0]], state.move[change, 1]
        if own.surgeon >= 0 and own.block != OUT:
            state.present[own.surgeon, own.block] += 1
        if own.surgeon >= 0 and target != OUT:
            state.present[own.surgeon, target] -= 1
    return False


@inner
def is_hopeless(state: State) -> bool:
    """A rough, quick test for a move that overfills a block by far. Most random moves do."""
    scalars, worst = state.scalars[0], 0
    for change in range(scalars.changes):
        target = state.move[change, 1]
        if target != OUT:
            added = 0
            for other in range(scalars.changes):
                own = state.patients[state.move[other, 0]]
                added += (own.duration + scalars.typical) * (
                    int(state.move[other, 1] == target) - int(own.block == target)
                )
            block = state.blocks[target]
            slack = state.limits[block.time_row].slack + scalars.typical * (block.size == 0)
            worst = max(worst, added - max(slack, 0))
    return bool(worst > scalars.leeway)
