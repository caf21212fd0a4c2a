"""Lets one part of the waiting list move while everyone else stays where they are."""

from typing import NamedTuple

import numpy as np

from orsched.plugin_api import Ints
from orsched_plugins.compiled import inner
from orsched_plugins.improvers.anneal.state import OUT, State


class Parts(NamedTuple):
    """Part k has the patients `State.draw_from[draws[k] : draws[k + 1]]`, and likewise for its limits."""

    moves: Ints  # in each period of the cooling
    draws: Ints
    limit_starts: Ints
    limits: Ints  # those that its patients use, other than blocks' own
    blocks_by_day: Ints
    open_blocks: Ints  # room to work in, as is the next
    changes: Ints


def no_parts() -> Parts:
    none = np.zeros(0, np.int64)
    return Parts(none, none, none, none, none, none, none.reshape(0, 2))


@inner
def _adapt(state: State, row: int) -> None:
    scalars, limit = state.scalars[0], state.limits[row]
    if not limit.adapts:
        state.adapting[scalars.adapting], limit.price, limit.adapts = row, limit.warm_price, True
        scalars.adapting += 1


@inner
def _open_blocks(state: State, parts: Parts) -> int:
    """Those that are the part's, empty or open to all. Returns how many."""
    count = 0
    for b in parts.blocks_by_day:
        block = state.blocks[b]
        is_open = block.size == 0 or block.layout < 0
        for k in range(block.size):
            is_open |= not state.patients[state.lists[b, k]].frozen
        if is_open:
            parts.open_blocks[count] = b
            count += 1
            _adapt(state, block.time_row)
            _adapt(state, block.pool_row)
            for k in range(block.caps, block.caps + block.cap_count):
                _adapt(state, state.caps[k, 0])
    return count


@inner
def _narrow_options(state: State, patient: int, blocks: Ints, count: int) -> None:
    size, k = 0, 0
    for day in range(state.scalars[0].days):
        while k < count and state.blocks[blocks[k]].day == day:
            if state.eligible[blocks[k], patient]:
                state.options[patient, size] = blocks[k]
                size += 1
            k += 1
        state.first_option[patient, day + 1] = size
    state.patients[patient].options = size


@inner
def open_part(state: State, parts: Parts, part: int) -> None:
    scalars = state.scalars[0]
    first, end = parts.draws[part], parts.draws[part + 1]
    scalars.draw_first, scalars.draw_count, scalars.adapting = first, end - first, 0
    for k in range(first, end):
        state.patients[state.draw_from[k]].frozen = False
    for k in range(parts.limit_starts[part], parts.limit_starts[part + 1]):
        _adapt(state, parts.limits[k])
    count = _open_blocks(state, parts)
    for k in range(first, end if count <= state.options.shape[1] else first):
        _narrow_options(state, state.draw_from[k], parts.open_blocks, count)


@inner
def close_part(state: State, parts: Parts, part: int) -> None:
    for k in range(parts.draws[part], parts.draws[part + 1]):
        state.patients[state.draw_from[k]].frozen = True
    for k in range(state.scalars[0].adapting):
        state.limits[state.adapting[k]].adapts = False


@inner
def way_back(state: State, changes: Ints) -> int:
    """Write the changes that lead to the best plan: empty each block that differs, then fill it in order."""
    count = 0
    for filling in range(2):
        for b in range(len(state.blocks)):
            same = state.blocks[b].size == state.best[b, 0]
            for k in range(state.blocks[b].size if same else 0):
                same &= state.lists[b, k] == state.best[b, k + 1]
            for k in range(0 if same else state.best[b, 0] if filling else state.blocks[b].size):
                changes[count, 0] = state.best[b, k + 1] if filling else state.lists[b, k]
                changes[count, 1] = b if filling else OUT
                count += 1
    return count
