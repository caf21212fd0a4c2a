"""Chooses whom the moves are about. On a long waiting list, most patients have no chance."""

import numpy as np

from orsched.plugin_api import Bools, Ints, Problem
from orsched_plugins.improvers.anneal.state import OUT, State, Table

HOPEFUL_PER_PLACE = 1.35
FAVOUR = 10  # draws of hopeful patients for each draw of anyone


def hopeful(state: State, problem: Problem, movable: Table) -> Table:
    """Those who are in, and those who would pay best at the current prices."""
    inside = state.patients["block"][movable] != OUT
    count = int(HOPEFUL_PER_PLACE * inside.sum()) + 20
    if 1.5 * count > len(movable):
        return movable
    prices = state.limits["price"]
    beds = prices[: problem.free_beds.size].reshape(problem.free_beds.shape)
    bed_price = np.append(np.median(beds, axis=1), 0.0)[problem.ward]
    minute_price = np.median(prices[state.blocks["time_row"]])
    minutes = problem.cases.duration + state.scalars["typical"]
    merit = (state.patients["value"] / (bed_price * problem.los + minute_price * minutes))[movable]
    chosen: Bools = inside | problem.mandatory[movable] | (merit >= np.sort(merit)[-count])
    return movable[chosen]


def focused(state: State, problem: Problem, specialty: Ints, movable: Table) -> State:
    """The state with its tickets and its groups of peers and colleagues drawn from the hopeful patients."""
    chosen, surgeon = hopeful(state, problem, movable), problem.cases.surgeon
    by_surgeon = np.where(surgeon >= 0, surgeon, len(problem.surgeon_minutes) + specialty)
    groups: list[Table] = []
    for name, keys in ("peer", specialty), ("colleague", by_surgeon):
        members = chosen[np.argsort(keys[chosen], kind="stable")]
        first, end = np.searchsorted(keys[members], keys), np.searchsorted(keys[members], keys, "right")
        # A patient whose group is empty points at somebody else's, which only makes for a poor move.
        state.patients[f"{name}s"] = len(groups) * len(chosen) + np.minimum(first, len(chosen) - 1)
        state.patients[f"{name}_count"] = end - first
        groups.append(members)
    repeats = 0 if len(chosen) == len(movable) else int(FAVOUR * len(movable) / len(chosen))
    return state._replace(groups=np.concatenate(groups), tickets=np.append(movable, np.tile(chosen, repeats)))
