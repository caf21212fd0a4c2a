"""Steers one annealing chain: what it starts from, who may move, and how it cools."""

import numpy as np

from orsched.plugin_api import Bools, Floats, Plan, Problem
from orsched_plugins.improvers.anneal.focus import focused
from orsched_plugins.improvers.anneal.loop import anneal
from orsched_plugins.improvers.anneal.setup import new_state
from orsched_plugins.improvers.anneal.state import OUT

# Each runs from its first value to its second, geometrically, as the chain cools.
TEMPERATURE = 0.03, 0.009  # in typical priorities
BROKEN_SHARE = 0.17, 0.007  # of the time that a tight limit is exceeded
AGILITY = 90.0, 40.0  # the log of how far a price could rise in one cooling
# In the last part every price rises, so that the chain ends on a legal schedule.
LAST_PART, LAST_AGILITY, SQUEEZE = 0.13, 15.0, 0.3

NOBODY = np.zeros((0, 2), np.int64)


def _between(ends: tuple[float, float], share: Floats) -> Floats:
    return ends[0] * np.power(ends[1] / ends[0], share)


class Chain:
    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        usable = problem.eligible.any(axis=0)
        scores = problem.priority[usable & (problem.priority > 0)]
        self._problem = problem
        self.specialty = np.unique([p.specialty for p in problem.instance.patients], return_inverse=True)[1]
        self._unit = float(np.median(scores)) if len(scores) else 1.0
        self._state = new_state(problem, self._unit, rng)
        self._empty_slack = self._state.limits["slack"].copy()
        self._usable = self._movable = self._state.tickets
        self._period = int(max(1000, 2 * len(self._state.limits)))  # moves between changes of the prices

    @property
    def prices(self) -> Floats:
        """A view: writing to it sets the prices."""
        prices: Floats = self._state.limits["price"]
        return prices

    @property
    def best(self) -> float:
        """The objective of the best legal schedule visited; -inf if there is none."""
        return float(self._state.scalars["best"][0])

    def value_minutes(self, mix: float) -> None:
        """Steer by priority alone (0), by the minutes that patients fill alone (1), or in between."""
        minutes = self._problem.cases.duration + self._problem.least_turnover
        filled = self._unit * minutes / np.median(minutes[self._usable])
        self._state.patients["value"] = (1 - mix) * self._problem.priority + mix * filled

    def forget_best(self) -> None:
        self._state.scalars["best"] = -np.inf

    def best_plan(self) -> Plan:
        return tuple(tuple(row[1 : row[0] + 1]) for row in self._state.best.tolist())

    def load(self, plan: Plan, movable: Bools | None = None) -> None:
        state = self._state
        state.limits["slack"] = self._empty_slack
        state.scalars["broken"], state.scalars["objective"] = (self._empty_slack < 0).sum(), 0.0
        state.patients["block"], state.blocks["size"], state.present[:] = OUT, 0, 0
        state.patients["frozen"] = False if movable is None else ~movable
        self._movable = self._usable if movable is None else self._usable[movable[self._usable]]
        placed = np.array([(p, b) for b, own in enumerate(plan) for p in own], np.int64).reshape(-1, 2)
        self.forget_best()
        anneal(state, placed, np.zeros((1, 3)), 0)
        self.focus()

    def focus(self) -> None:
        self._state = focused(self._state, self._problem, self.specialty, self._movable)

    def advance(self, start: float, end: float, total: float, agility: float = 1.0) -> int:
        """Go through the part of a cooling of `total` moves between two shares. Returns the moves made."""
        period = int(min(self._period, max(total / 200, 50)))
        share = np.linspace(start, min(end, 1.0), max(1, round((end - start) * total / period)))
        step, broken = period / total, _between(BROKEN_SHARE, share)
        rise = np.minimum(0.5, agility * _between(AGILITY, share) * step)
        fall = rise * broken / (1 - broken)
        late = share > 1 - LAST_PART
        rise[late] = np.minimum(2.0, 2 * (share[late] - 1 + LAST_PART) / LAST_PART**2 * LAST_AGILITY * step)
        fall[late] = -SQUEEZE * rise[late]
        schedule = np.column_stack([self._unit * _between(TEMPERATURE, share), rise, fall])
        anneal(self._state, NOBODY, schedule, period)
        return len(share) * period
