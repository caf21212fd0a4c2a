"""Draws a random move into `state.move`."""

import numpy as np

from orsched_plugins.compiled import inner
from orsched_plugins.improvers.anneal.state import OUT, State


@inner
def draw(state: State, below: int) -> int:
    """A whole number under `below`, from a linear congruential generator's high bits."""
    scalars = state.scalars[0]
    scalars.random = scalars.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return int(np.int64(((scalars.random >> np.uint64(32)) * np.uint64(below)) >> np.uint64(32)))


@inner
def _send(state: State, patient: int, block: int) -> bool:
    """Add a change to the move, unless it is not allowed or the patient already moves."""
    scalars = state.scalars[0]
    if block != OUT and not state.eligible[block, patient]:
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
    return int(state.index[own.peers + draw(state, own.peer_count)])


@inner
def _target(state: State, patient: int) -> int:
    """A block for the patient: a peer's, one where their surgeon works, or any."""
    own, kind, block = state.patients[patient], draw(state, 100), OUT
    if kind < state.mix[0]:
        block = state.patients[_peer(state, patient)].block
    elif kind < state.mix[1]:
        block = state.patients[state.index[own.colleagues + draw(state, own.colleague_count)]].block
    if block == OUT or block == own.block or not state.eligible[block, patient]:
        block = state.options[patient, draw(state, own.options)]
    return int(block)


@inner
def _member(state: State, block: int) -> int:
    return int(state.lists[block, draw(state, state.blocks[block].size)])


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
def propose(state: State) -> bool:
    state.scalars[0].changes = 0
    patient = int(state.tickets[draw(state, len(state.tickets))])
    home, kind = int(state.patients[patient].block), draw(state, 100)
    if kind < state.mix[2] and home != OUT:
        return _send(state, patient, OUT)
    block = _target(state, patient)
    if block == home:  # only looks for a better place in the list
        return _send(state, patient, home)
    if kind < state.mix[3] and home != OUT:
        return _exchange_lists(state, home, block, kind < state.mix[4])
    _send(state, patient, block)
    kind = draw(state, 100)
    if kind < state.mix[5]:
        return True
    # Someone makes way: in the block, or in the ward.
    in_block = kind < state.mix[6] and state.blocks[block].size > 0
    other = _member(state, block) if in_block else _peer(state, patient)
    left, kind = int(state.patients[other].block), draw(state, 100)
    onward = home if kind < state.mix[7] else OUT if kind < state.mix[8] else _target(state, other)
    if onward == left or not _send(state, other, onward):
        return False
    if draw(state, 100) < state.mix[9]:
        # A third patient closes the chain, taking the first one's place.
        crowded = onward != OUT and onward != home and state.blocks[onward].size > 0
        third = _member(state, onward) if crowded else _peer(state, other)
        return state.patients[third].block != home and _send(state, third, home)
    return True
