"""Draws a random move into `state.move`.

Wards and blocks are nearly full, so most moves are exchanges.
"""

import numpy as np

from orsched_plugins.compiled import inner
from orsched_plugins.improvers.anneal.params import CHANCES, TRIES
from orsched_plugins.improvers.anneal.state import MAX_TOUCHED, OUT, State


@inner
def draw(state: State, below: int) -> int:
    """A whole number under `below`, from a linear congruential generator's high bits."""
    scalars = state.scalars[0]
    scalars.random = scalars.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return int(np.int64(((scalars.random >> np.uint64(32)) * np.uint64(below)) >> np.uint64(32)))


@inner
def _chance(state: State, percent: int) -> bool:
    return draw(state, 100) < percent


@inner
def _send(state: State, patient: int, block: int) -> bool:
    """Add a change to the move, unless it is not allowed or the patient already moves."""
    scalars = state.scalars[0]
    if state.patients[patient].frozen or (block != OUT and not state.eligible[block, patient]):
        return False
    for change in range(scalars.changes):
        if state.move[change, 0] == patient:
            return False
    state.move[scalars.changes, 0], state.move[scalars.changes, 1] = patient, block
    scalars.changes += 1
    return True


@inner
def _peer(state: State, patient: int) -> int:
    """A patient of the same specialty, who likely competes for the same beds and blocks."""
    own = state.patients[patient]
    return int(state.groups[own.peers + draw(state, own.peer_count)])


@inner
def _member(state: State, block: int) -> int:
    return int(state.lists[block, draw(state, state.blocks[block].size)])


@inner
def _block_near(state: State, patient: int, near: int) -> int:
    """A block for the patient: on the day of the block `near` if there is one, else any."""
    first, end = 0, state.patients[patient].options
    if near != OUT:
        day = state.blocks[near].day
        if state.first_option[patient, day] < state.first_option[patient, day + 1]:
            first, end = state.first_option[patient, day], state.first_option[patient, day + 1]
    return int(state.options[patient, first + draw(state, end - first)])


@inner
def _is_foreign(state: State, patient: int, block: int) -> bool:
    """Whether the block is given to a pool that the patient is not in."""
    layout = state.blocks[block].layout
    if layout < 0 or state.blocks[block].size == 0:
        return False
    return not state.in_pool[state.label[layout, state.lists[block, 0]], patient]


@inner
def _target(state: State, patient: int) -> int:
    """A block for the patient: a peer's, one where their surgeon works, or any, often on their own day."""
    own = state.patients[patient]
    near = own.block if own.needs_bed and _chance(state, CHANCES.keep_day) else OUT
    block = _block_near(state, patient, near)
    tries = (
        3
        if _is_foreign(state, patient, block) and _chance(state, CHANCES.avoid_other_pool)
        else int(_chance(state, CHANCES.join_peer))
    )
    for _ in range(tries):
        other = _peer(state, patient)
        if _chance(state, CHANCES.join_colleague):
            other = state.groups[own.colleagues + draw(state, own.colleague_count)]
        theirs = state.patients[other].block
        if theirs != OUT and theirs != own.block and state.eligible[theirs, patient]:
            return int(theirs)
    return int(block)


@inner
def _exchange_lists(state: State, first: int, second: int, whole: bool) -> bool:
    """Two blocks exchange their lists, or a stretch of each."""
    for _ in range(2):
        start, end = 0, int(state.blocks[first].size)
        if end and not whole:
            start = draw(state, end)
            end = min(end, start + 1 + draw(state, 3))
        for k in range(start, end):
            if not _send(state, state.lists[first, k], second):
                return False
        first, second = second, first
    return True


@inner
def _send_with_colleagues(state: State, patient: int, block: int) -> bool:
    """Move all that the patient's surgeon does in their block: only that ends a clash of the surgeon's."""
    own = state.patients[patient]
    for k in range(state.blocks[own.block].size):
        other = state.lists[own.block, k]
        along = other == patient or (own.surgeon >= 0 and state.patients[other].surgeon == own.surgeon)
        if along and not _send(state, other, block):
            return False
    return True


@inner
def _displace(state: State, patient: int, block: int) -> bool:
    """The patient enters the block, and perhaps someone there makes way."""
    home = int(state.patients[patient].block)
    _send(state, patient, block)
    if block == home or state.blocks[block].size == 0 or _chance(state, CHANCES.nobody_leaves):
        return True
    other = _member(state, block)
    onward = (
        home
        if _chance(state, CHANCES.swap)
        else OUT
        if _chance(state, CHANCES.eject)
        else _target(state, other)
    )
    if onward == block or not _send(state, other, onward):
        return False
    if onward != OUT and onward != home and state.blocks[onward].size and _chance(state, CHANCES.close_cycle):
        return _send(state, _member(state, onward), home)
    return True


@inner
def _is_unpaid(state: State, block: int) -> bool:
    return bool(state.blocks[block].size == 0 and state.blocks[block].cost > 0)


@inner
def _room_after(state: State, patient: int, block: int) -> int:
    """About how many minutes the block has left with the patient and all whom the move sends there."""
    scalars, own = state.scalars[0], state.blocks[block]
    room = state.limits[own.time_row].slack - state.patients[patient].duration
    room -= scalars.typical * (own.size > 0)
    for change in range(scalars.changes):
        if state.move[change, 1] == block:
            room -= state.patients[state.move[change, 0]].duration + scalars.typical
    return int(room)


@inner
def _empty(state: State, home: int) -> bool:
    """Each case goes to a list with room. Failing that it waits, or if mandatory overfills one."""
    if state.blocks[home].size >= MAX_TOUCHED:
        return False
    for k in range(state.blocks[home].size):
        patient, chosen, most = int(state.lists[home, k]), OUT, 0
        for _ in range(TRIES):
            block = _target(state, patient)
            if block != home and not _is_unpaid(state, block) and not _is_foreign(state, patient, block):
                room = _room_after(state, patient, block)
                if room >= most or (chosen == OUT and state.patients[patient].mandatory_row >= 0):
                    chosen, most = block, room
                if room >= 0:
                    break
        if not _send(state, patient, chosen):
            return False
    return True


@inner
def _open(state: State, patient: int, block: int) -> bool:
    """Fill an empty block at once, since one case seldom pays for it: with waiting patients, or with any."""
    scalars, own = state.scalars[0], state.patients[patient]
    waiting_only = own.block == OUT
    most = scalars.longest if waiting_only else min(scalars.longest, MAX_TOUCHED - 1)
    _send(state, patient, block)
    for _ in range(3 * TRIES):
        other = int(state.groups[own.colleagues + draw(state, own.colleague_count)])
        if draw(state, 2):
            other = _peer(state, patient)
        free = state.patients[other].block == OUT or not waiting_only
        if free and scalars.changes < most and _room_after(state, other, block) >= 0:
            _send(state, other, block)
    return True


@inner
def propose(state: State) -> bool:
    scalars = state.scalars[0]
    scalars.changes = 0
    patient = int(state.draw_from[scalars.draw_first + draw(state, scalars.draw_count)])
    home, dropped = int(state.patients[patient].block), _chance(state, CHANCES.drop)
    block = OUT if dropped and home != OUT else _target(state, patient)
    if scalars.has_block_costs:
        if home != OUT and state.blocks[home].cost > 0 and _chance(state, CHANCES.empty_block):
            return _empty(state, home)
        if block != OUT and _is_unpaid(state, block) and _chance(state, CHANCES.open_block):
            return _open(state, patient, block)
    if home != OUT and block != home:
        if _chance(state, CHANCES.take_colleagues) or (dropped and draw(state, 4) == 0):
            return _send_with_colleagues(state, patient, block)
        if block == OUT:
            return _send(state, patient, OUT)
        whole = _is_foreign(state, patient, block) and _chance(state, CHANCES.hand_over_block)
        if whole or _chance(state, CHANCES.exchange_stretches):
            return _exchange_lists(state, home, block, whole or _chance(state, CHANCES.exchange_whole_lists))
    return _displace(state, patient, block)
