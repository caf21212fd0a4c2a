"""Uses the limits that blocks share, and prices what is exceeded. Every use is logged, to be taken back."""

import numpy as np

from orsched_plugins.compiled import inner
from orsched_plugins.improvers.anneal.state import OUT, State


@inner
def penalty(state: State, row: int) -> float:
    limit = state.limits[row]
    return float(limit.price * (limit.surcharge - limit.slack)) if limit.slack < 0 else 0.0


@inner
def use(state: State, row: int, amount: int) -> float:
    """Use more of a limit, and return the rise in its penalty. A move too large for the log is refused."""
    scalars, before = state.scalars[0], penalty(state, row)
    if scalars.logged == len(state.log):
        return np.inf
    state.log[scalars.logged, 0], state.log[scalars.logged, 1] = row, amount
    scalars.logged += 1
    state.limits[row].slack -= amount
    return penalty(state, row) - before


@inner
def undo(state: State) -> None:
    for k in range(state.scalars[0].logged):
        state.limits[state.log[k, 0]].slack += state.log[k, 1]


@inner
def use_stocks(state: State, patient: int, day: int, sign: int) -> float:
    """Take (+1) or give back (-1) the beds, minutes and other stocks of a case on this day."""
    own, cost = state.patients[patient], 0.0
    for k in range(own.uses, own.uses + own.use_count):
        stock = state.uses[k]
        for when in range(max(0, day + stock.first), min(day + stock.end, state.scalars[0].days)):
            cost += use(
                state, stock.row + (when if stock.period == 1 else when // stock.period), sign * stock.amount
            )
    return cost


@inner
def _held_row(state: State, held: int, overlap: int) -> int:
    scalars = state.scalars[0]
    return int(scalars.held_rows + held * scalars.overlap_groups + state.overlaps[overlap])


@inner
def hold(state: State, patient: int, block: int, sign: int) -> float:
    """Bring the patient's surgeons and equipment to the block (+1), or release them (-1)."""
    own, cost = state.patients[patient], 0.0
    for k in range(own.holds, own.holds + own.hold_count if block != OUT else 0):
        held = state.holds[k]
        state.present[held, block] += sign
        if state.present[held, block] == (1 if sign > 0 else 0):
            first = state.blocks[block].overlaps
            for overlap in range(first, first + state.blocks[block].overlap_count):
                cost += use(state, _held_row(state, held, overlap), sign)
    return cost


@inner
def undo_hold(state: State, patient: int, block: int, sign: int) -> None:
    """Take back the part of `hold` that is not in the log."""
    own = state.patients[patient]
    for k in range(own.holds, own.holds + own.hold_count if block != OUT else 0):
        state.present[state.holds[k], block] -= sign


@inner
def clash(state: State, patient: int) -> float:
    """The penalty on what the patient holds, for being held elsewhere too during their block."""
    own, cost = state.patients[patient], 0.0
    for k in range(own.holds, own.holds + own.hold_count if own.block != OUT else 0):
        first = state.blocks[own.block].overlaps
        for overlap in range(first, first + state.blocks[own.block].overlap_count):
            cost += penalty(state, _held_row(state, state.holds[k], overlap))
    return cost
