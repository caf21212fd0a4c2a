"""Steers one annealing chain: what it starts from, who may move, and how it cools."""

from collections.abc import Callable, Sequence

import numpy as np

from orsched.plugin_api import Bools, Floats, Plan, Problem
from orsched_plugins.improvers.anneal.focus import focused
from orsched_plugins.improvers.anneal.loop import anneal
from orsched_plugins.improvers.anneal.params import AnnealParams, Ramp
from orsched_plugins.improvers.anneal.parts import no_parts
from orsched_plugins.improvers.anneal.rows import STOCK_ROWS
from orsched_plugins.improvers.anneal.setup import new_state
from orsched_plugins.improvers.anneal.specialties import Specialties
from orsched_plugins.improvers.anneal.stakes import stakes_of
from orsched_plugins.improvers.anneal.state import OUT

PART_PERIODS = 150
NOBODY = np.zeros((0, 2), np.int64)


def _between(ends: Ramp, share: Floats) -> Floats:
    return ends[0] * np.power(ends[1] / ends[0], share)


class Chain:
    def __init__(
        self,
        problem: Problem,
        params: AnnealParams,
        rng: np.random.Generator,
        promise: Callable[[], Floats | None],
    ) -> None:
        self._stakes = stakes = stakes_of(problem)
        self._problem, self._params, self._promise = problem, params, promise
        self.specialty = np.unique([p.specialty for p in problem.instance.patients], return_inverse=True)[1]
        self._unit = stakes.unit
        self._state = new_state(problem, stakes, params.penalties, rng)
        self._empty_slack = self._state.limits["slack"].copy()
        self._usable = self._movable = self._state.draw_from
        self._period = int(max(1000, 2 * len(self._state.limits)))  # moves between changes of the prices
        self._specialties = Specialties(problem, self._state, self.specialty)
        shares, growth = np.linspace(0, 1, PART_PERIODS), params.cooling.reheating_price_growth
        self._part_schedule = self._schedule(shares, 1 / PART_PERIODS, growth)
        self.value_minutes(0.0)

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
        """Steer by the objective alone (0), by the minutes that patients fill alone (1), or in between."""
        minutes = self._problem.cases.duration + self._problem.least_turnover
        filled = self._unit * minutes / np.median(minutes[self._usable])
        best = self._stakes.best
        worth = np.where(self._problem.mandatory, best.clip(0), best)  # leaving them out gains nothing
        self._state.patients["value"] = (1 - mix) * worth + mix * filled
        self._state.scalars["cost_weight"] = 1 - mix

    def raise_bed_prices(self, factor: float) -> None:
        self.prices[STOCK_ROWS + np.flatnonzero(self._problem.stocks.bed_rows)] *= factor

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
        anneal(state, placed, np.zeros((1, 4)), 0, no_parts())
        self.focus()

    def focus(self) -> None:
        self._state = focused(
            self._state, self._problem, self.specialty, self._movable, self._promise(), self._params.focus
        )
        self._specialties.follow(self._state)

    def advance(self, start: float, end: float, total: float, price_growth: float = 1.0) -> int:
        """Go through the part of a cooling of `total` moves between two shares. Returns the moves made."""
        period = int(min(self._period, max(total / 200, 50)))
        share = np.linspace(start, min(end, 1.0), max(1, round((end - start) * total / period)))
        anneal(self._state, NOBODY, self._schedule(share, period / total, price_growth), period, no_parts())
        return len(share) * period

    def reheat(self, parts: Sequence[tuple[Sequence[int], float]]) -> None:
        """Cool each part in turn, given its specialties and moves. The best plan must be the loaded one."""
        state, options = self._state, self._state.patients["options"].copy()
        draw_from, compiled = self._specialties.parts(parts, PART_PERIODS)
        narrowed = state._replace(
            draw_from=draw_from, options=state.options.copy(), first_option=state.first_option.copy()
        )
        state.patients["frozen"] = True
        anneal(narrowed, NOBODY, self._part_schedule, 0, compiled)
        state.patients["frozen"], state.patients["options"] = False, options

    def size_of(self, specialty: int) -> int:
        """How many of its patients have a chance."""
        return int(self._specialties.sizes[specialty])

    def warm(self) -> None:
        """Go back to the prices that suited the middle of the last cooling."""
        self._state.limits["price"] = self._state.limits["warm_price"]

    def _schedule(self, share: Floats, step: float, price_growth: float) -> Floats:
        """A row for each of these shares of a cooling, which lie `step` apart."""
        cooling = self._params.cooling
        broken = _between(cooling.broken_share, share)
        rise = np.minimum(0.5, price_growth * _between(cooling.price_growth, share) * step)
        fall = rise * broken / (1 - broken)
        closing = (share - 1 + cooling.closing_share) / cooling.closing_share  # from 0 to 1 in that part
        late = closing > 0
        rise[late] = np.minimum(
            2.0, 2 * closing[late] * cooling.closing_price_growth * step / cooling.closing_share
        )
        fall[late] = -cooling.closing_growth_if_kept * rise[late]
        temperature = self._unit * _between(cooling.temperature, share)
        return np.column_stack([temperature, rise, fall, share <= cooling.warm_share])
