"""Prices the part of the objective that depends on where patients go: their days, and the blocks in use."""

from orsched_plugins.compiled import inner
from orsched_plugins.improvers.anneal.state import OUT, State


@inner
def day_cost(state: State, patient: int, block: int) -> float:
    """How much less the patient is worth on this block's day than on their best."""
    if block == OUT:
        return 0.0
    return float(state.patients[patient].worth - state.worth[state.blocks[block].day, patient])


@inner
def block_charge(state: State, block: int, size: int, slack: int) -> float:
    """What the search pays for a block with so many cases and minutes left.

    The cost alone gives no lead until the last case leaves. So a half-full block pays more than a full or a
    nearly empty one, which draws cases from the emptier lists to the fuller.
    """
    if size == 0:
        return 0.0
    own = state.blocks[block]
    free = max(slack, 0) / max(own.minutes, 1)
    return float(own.cost * (1 + state.scalars[0].half_full * 4 * free * (1 - free)))
