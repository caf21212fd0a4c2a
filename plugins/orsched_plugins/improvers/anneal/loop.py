"""The compiled annealing loop."""

from orsched.plugin_api import Floats, Ints
from orsched_plugins.compiled import entry, inner
from orsched_plugins.improvers.anneal.evaluate import attempt, is_hopeless
from orsched_plugins.improvers.anneal.moves import draw, propose
from orsched_plugins.improvers.anneal.state import State


@inner
def _keep_if_best(state: State) -> None:
    scalars = state.scalars[0]
    if scalars.broken == 0 and scalars.objective > scalars.best + 1e-10 * abs(scalars.objective):
        scalars.best = scalars.objective
        for block in range(len(state.blocks)):
            state.best[block, 0] = state.blocks[block].size
            for k in range(state.blocks[block].size):
                state.best[block, k + 1] = state.lists[block, k]


@inner
def _adapt_prices(state: State, rise: float, fall: float) -> None:
    """Each price settles where its limit is exceeded a set share of the time."""
    for row in range(len(state.limits)):
        limit = state.limits[row]
        price = limit.price * (1 + rise if limit.slack < 0 else 1 - fall)
        limit.price = min(max(price, limit.least_price), limit.most_price)


@entry
def anneal(state: State, placed: Ints, schedule: Floats, moves: int) -> None:
    """Put each (patient, block) of `placed` in, in order. Then try `moves` moves for each row of `schedule`.

    A row holds the temperature, and the shares by which prices then rise and fall.
    """
    scalars, forced = state.scalars[0], 0
    for period in range(len(schedule)):
        for _ in range(moves + len(placed) - forced):
            scalars.in_order = forced < len(placed)
            if scalars.in_order:
                scalars.changes, allowance = 1, 1e300
                state.move[0, 0], state.move[0, 1] = placed[forced, 0], placed[forced, 1]
                forced += 1
            elif propose(state) and not is_hopeless(state):
                allowance = schedule[period, 0] * state.tolerated_loss[draw(state, len(state.tolerated_loss))]
            else:
                continue
            if attempt(state, allowance) and forced == len(placed):
                _keep_if_best(state)
        _adapt_prices(state, schedule[period, 1], schedule[period, 2])
