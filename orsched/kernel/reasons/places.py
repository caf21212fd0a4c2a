"""The free place at which each waiting patient would add the most to a plan."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from orsched.kernel.reasons.bitsets import bits, members
from orsched.kernel.reasons.obstacles import Obstacles
from orsched.plugin_api import Ints, Plan, Problem

# Costs that use up a priority exactly may miss it by this share, as floats.
NOISE = 1e-14


class Place(NamedTuple):
    block: int
    gain: float  # to the objective
    opens: bool  # the block holds no case yet


class BestPlaces:
    """Patients go by their position in `waiting`. Of equal places, the first that is offered stands."""

    def __init__(self, problem: Problem, plan: Plan, waiting: Ints) -> None:
        self._problem, self._plan, self._waiting = problem, plan, waiting
        self._priority = problem.priority[waiting]
        self._block, self._gain = np.full(len(waiting), -1), np.full(len(waiting), -np.inf)
        self._offered: defaultdict[tuple[int, float], int] = defaultdict(int)
        self._content = 0  # their place costs nothing, so none can be better

    def offer(self, block: int, free: int) -> None:
        """`free` is the set of patients who could be added to the block."""
        problem = self._problem
        day, cost = int(problem.day[block]), 0.0 if self._plan[block] else float(problem.block_cost[block])
        if not (new := free & ~self._content & ~self._offered[day, cost]):
            return
        self._offered[day, cost] |= new
        group = np.array(members(new))
        gain = problem.worth[day, self._waiting[group]] - cost
        gain[np.abs(gain) <= NOISE * self._priority[group]] = 0
        better = gain > self._gain[group]
        self._block[group[better]], self._gain[group[better]] = block, gain[better]
        self._content = bits(self._gain >= self._priority)

    def found(self) -> dict[int, Place]:
        both = enumerate(zip(self._block.tolist(), self._gain.tolist(), strict=True))
        return {k: Place(block, gain, not self._plan[block]) for k, (block, gain) in both if block >= 0}


def best_places(problem: Problem, plan: Plan, waiting: Ints) -> dict[int, Place]:
    """By position in the instance, for those of the waiting patients who have a free place."""
    places = BestPlaces(problem, plan, waiting)
    for block, verdict in enumerate(Obstacles(problem, plan, waiting).verdicts()):
        places.offer(block, verdict.free)
    return {int(waiting[k]): place for k, place in places.found().items()}
