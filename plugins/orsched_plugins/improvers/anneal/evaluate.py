"""Prices a move, and makes it or takes it back. A move gives some patients new blocks, or none."""

from orsched_plugins.compiled import inner
from orsched_plugins.improvers.anneal.costs import day_cost
from orsched_plugins.improvers.anneal.limits import clash, hold, penalty, undo, undo_hold, use, use_stocks
from orsched_plugins.improvers.anneal.lists import BLOCK, FIRST, SIZE, list_penalties, redraft
from orsched_plugins.improvers.anneal.state import OUT, State


@inner
def _touch(state: State, block: int) -> float:
    """Note a block that the move changes. Returns the most that its penalties and charge could fall."""
    scalars = state.scalars[0]
    if block == OUT:
        return 0.0
    for draft in range(scalars.touched):
        if state.drafts[draft, BLOCK] == block:
            return 0.0
    state.drafts[scalars.touched, BLOCK] = block
    scalars.touched += 1
    hope = list_penalties(state, block)
    if scalars.has_block_costs:
        own = state.blocks[block]
        hope += own.cost * (scalars.half_full + (0 < own.size <= scalars.changes))
    return hope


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
def _added_day_cost(state: State, patient: int, target: int) -> float:
    return day_cost(state, patient, target) - day_cost(state, patient, state.patients[patient].block)


@inner
def _commit(state: State) -> None:
    scalars = state.scalars[0]
    undo(state)  # and redo, this time counting the broken limits
    for k in range(scalars.logged):
        limit = state.limits[state.log[k, 0]]
        scalars.broken += int(limit.slack < state.log[k, 1]) - int(limit.slack < 0)
        limit.slack -= state.log[k, 1]
    for change in range(scalars.changes):
        own, target = state.patients[state.move[change, 0]], state.move[change, 1]
        scalars.objective += own.worth * (int(own.block == OUT) - int(target == OUT))
        if len(state.worth):
            scalars.objective -= _added_day_cost(state, state.move[change, 0], target)
        own.block = target
    for draft in range(scalars.touched):
        row = state.drafts[draft]
        block = state.blocks[row[BLOCK]]
        if scalars.has_block_costs:
            scalars.objective -= block.cost * (int(row[SIZE] > 0) - int(block.size > 0))
        block.size = row[SIZE]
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
        clashes += clash(state, patient)
        old_day = state.blocks[own.block].day if own.block != OUT else OUT
        new_day = state.blocks[target].day if target != OUT else OUT
        if old_day == new_day:
            continue
        if len(state.worth):
            allowance -= scalars.cost_weight * _added_day_cost(state, patient, target)
        if old_day != OUT:
            allowance -= use_stocks(state, patient, old_day, -1)
        if new_day != OUT:
            allowance -= use_stocks(state, patient, new_day, 1)
        if old_day == OUT or new_day == OUT:
            sign = 1 if old_day == OUT else -1
            refund = sign * scalars.turnover_price * (own.duration + scalars.typical)
            allowance += sign * own.value + refund
            hope -= refund
            if own.mandatory_row >= 0:
                allowance -= use(state, own.mandatory_row, -sign)
    if allowance + hope + clashes + scalars.turnover_price * (scalars.typical - scalars.least) < 0:
        undo(state)
        return False
    for draft in range(scalars.touched):
        allowance -= redraft(state, draft)
    if scalars.busy_row >= 0:
        allowance -= use(state, scalars.busy_row, -_busier(state))
    if allowance + clashes < 0:
        undo(state)
        return False
    for change in range(scalars.changes):
        patient = state.move[change, 0]
        allowance -= hold(state, patient, state.patients[patient].block, -1)
        allowance -= hold(state, patient, state.move[change, 1], 1)
    if allowance >= 0:
        _commit(state)
        return True
    undo(state)
    for change in range(scalars.changes):
        patient = state.move[change, 0]
        undo_hold(state, patient, state.patients[patient].block, -1)
        undo_hold(state, patient, state.move[change, 1], 1)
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
    return bool(worst > scalars.most_overfill)
