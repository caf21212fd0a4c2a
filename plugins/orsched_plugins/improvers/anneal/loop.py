"""The compiled annealing loop."""

from orsched.plugin_api import Ints
from orsched_plugins.compiled import entry, inner
from orsched_plugins.improvers.anneal.evaluate import attempt
from orsched_plugins.improvers.anneal.moves import draw, propose
from orsched_plugins.improvers.anneal.state import State

PRICE_CEILING = 1e9  # times the floor; a limit that can't be kept must not overflow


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
        if limit.slack < 0:
            limit.price = min(limit.price * rise, limit.floor * PRICE_CEILING)
        else:
            limit.price = max(limit.price * fall, limit.floor)


@entry
def anneal(
    state: State, placed: Ints, periods: int, moves: int, temperature: float, rise: float, fall: float
) -> None:
    """First put each (patient, block) of `placed` in; then try `moves` moves in each period."""
    scalars, forced = state.scalars[0], 0
    for _ in range(periods):
        for _ in range(moves + len(placed) - forced):
            if forced < len(placed):
                scalars.changes, allowance = 1, 1e300
                state.move[0, 0], state.move[0, 1] = placed[forced, 0], placed[forced, 1]
                forced += 1
            elif propose(state):
                allowance = temperature * state.luck[draw(state, len(state.luck))]
            else:
                continue
            if attempt(state, allowance) and forced == len(placed):
                _keep_if_best(state)
        _adapt_prices(state, rise, fall)
