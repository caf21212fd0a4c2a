"""The compiled annealing loop."""

from orsched.plugin_api import Floats, Ints
from orsched_plugins.compiled import entry, inner, shared
from orsched_plugins.improvers.anneal.evaluate import attempt, is_hopeless
from orsched_plugins.improvers.anneal.moves import draw, propose
from orsched_plugins.improvers.anneal.parts import Parts, close_part, open_part, way_back
from orsched_plugins.improvers.anneal.state import State

TEMPERATURE, RISE, FALL, WARM = range(4)  # the columns of a schedule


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
def _adapt_prices(state: State, rise: float, fall: float, warm: bool) -> None:
    """Each price settles where its limit is exceeded a set share of the time."""
    for k in range(state.scalars[0].adapting):
        limit = state.limits[state.adapting[k]]
        price = limit.price * (1 + rise if limit.slack < 0 else 1 - fall)
        limit.price = min(max(price, limit.least_price), limit.most_price)
        if warm:
            limit.warm_price = limit.price


@shared
def _cool(state: State, placed: Ints, count: int, schedule: Floats, first: int, end: int, moves: int) -> None:
    scalars, forced = state.scalars[0], 0
    for period in range(first, end):
        for _ in range(moves + count - forced):
            scalars.in_order = forced < count
            if scalars.in_order:
                scalars.changes, allowance = 1, 1e300
                state.move[0, 0], state.move[0, 1] = placed[forced, 0], placed[forced, 1]
                forced += 1
            elif propose(state) and not is_hopeless(state):
                tolerated = state.tolerated_loss[draw(state, len(state.tolerated_loss))]
                allowance = schedule[period, TEMPERATURE] * tolerated
            else:
                continue
            if attempt(state, allowance) and forced == count:
                _keep_if_best(state)
        if moves:
            _adapt_prices(state, schedule[period, RISE], schedule[period, FALL], schedule[period, WARM] > 0)


@entry
def anneal(state: State, placed: Ints, schedule: Floats, moves: int, parts: Parts) -> None:
    """Put each (patient, block) of `placed` in, in order. Then try `moves` moves for each row of `schedule`.

    A row holds the temperature, the shares by which prices then rise and fall, and whether they are warm.
    With `parts`, each of those instead goes through the schedule in turn, from the best plan and back to it.
    """
    scalars, periods = state.scalars[0], len(schedule)
    zero = periods * 0  # a literal would compile anew
    if not len(parts.moves):
        scalars.draw_first, scalars.draw_count, scalars.adapting = 0, len(state.draw_from), len(state.limits)
        for row in range(len(state.limits)):
            state.adapting[row] = row
        _cool(state, placed, len(placed), schedule, zero, periods, moves)
    for part in range(len(parts.moves)):
        best = scalars.best
        open_part(state, parts, part)
        _cool(state, placed, zero, schedule, zero, periods // 3, parts.moves[part])
        if scalars.best == best:  # so that it can end on a plan of the same worth, which may free a block
            scalars.best -= 1e-9 * abs(best)
        _cool(state, placed, zero, schedule, periods // 3, periods, parts.moves[part])
        close_part(state, parts, part)
        scalars.best = max(scalars.best, best)
        _cool(state, parts.changes, way_back(state, parts.changes), schedule, zero, zero + 1, zero)
