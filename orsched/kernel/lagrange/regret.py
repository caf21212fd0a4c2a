"""What the prices say of each patient: on which days they can't pay, and how promising they are."""

import math

import numpy as np
from attrs import evolve

from orsched.kernel.lagrange.mixture import Mixture
from orsched.plugin_api import Floats, Problem


class Regret:
    """At the duals that prove the bound, in which each block's is the value of its best list."""

    def __init__(self, mixture: Mixture, duals: Floats) -> None:
        self._mixture, self._duals = mixture, duals
        problem, rows, pricer = mixture.context.problem, mixture.rows, mixture.pricer
        prices = rows.prices(self._duals, mixture.objective)
        # By shift: no list is worth more, and one that is worth less lowers the bound by the difference.
        self._best = prices.list_cost + mixture.assignments.cheapest(
            rows.part(self._duals, rows.blocks) + prices.block_cost
        )
        # By candidate of each shift. A block of n cases has n - 1 turnovers, so its room has one more.
        self._day = pricer.day[pricer.shift]
        self._profit = prices.profit[self._day, pricer.patients]
        self._needs = (problem.cases.duration + problem.least_turnover)[pricer.patients]
        self._room = pricer.minutes + problem.least_turnover

    def promise(self) -> Floats:
        """As `Search.promise`. A guess, which takes a block's minutes to be worth the same each."""
        pricer, rows = self._mixture.pricer, self._mixture.rows
        gain = np.full(len(rows.patients), -math.inf)
        np.maximum.at(
            gain, pricer.patients, self._profit - self._needs * (self._best / self._room)[pricer.shift]
        )
        promise: Floats = (gain + rows.part(self._duals, rows.patients)) * self._mixture.context.scale
        return promise

    def without_hopeless_days(self, bound: float) -> Problem:
        """Without the days on which a patient is in no schedule as good as the best. Bounds of it hold."""
        context, pricer = self._mixture.context, self._mixture.pricer
        problem, objective = context.problem, context.incumbent.objective
        # The others in a list bring at most the best rate of any candidate, for the room that is left.
        rate = np.zeros(len(self._room))
        np.maximum.at(rate, pricer.shift, self._profit / self._needs)
        with_them = self._profit + rate[pricer.shift] * (self._room[pricer.shift] - self._needs)
        loss = np.full(problem.worth.shape, math.inf)
        np.minimum.at(loss, (self._day, pricer.patients), (self._best[pricer.shift] - with_them).clip(0.0))
        slack = 10 * context.incumbent.precision.noise(bound)
        hopeless = problem.possible_days & (bound - loss * context.scale + slack < objective)
        return (
            evolve(problem, eligible=problem.eligible & ~hopeless[problem.day]) if hopeless.any() else problem
        )
