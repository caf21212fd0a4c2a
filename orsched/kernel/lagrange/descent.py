"""Lowers the Lagrangian bound: rounds of pricing, each followed by a few moves of the prices."""

import math

import numpy as np
from attrs import frozen

from orsched.kernel.colgen.master import RestrictedMaster
from orsched.kernel.lagrange.mixture import Mixture
from orsched.kernel.lagrange.regret import Regret
from orsched.kernel.lagrange.start import first_prices
from orsched.kernel.plans import about_booked
from orsched.kernel.state.steps import Steps
from orsched.model.log import logger
from orsched.plugin_api import Floats

log = logger(__name__)


@frozen(kw_only=True)
class DescentParams:
    # A step is a share of a typical patient's worth. It grows after a lower bound, and else shrinks.
    first_step: float = 0.06
    least_step: float = 1e-3
    most_step: float = 0.5
    most_step_with_no_plan: float = 50.0  # if none exists, the prices that prove it may be far off
    bolder: float = 1.25
    warier: float = 0.8
    rounds_per_proof: int = 3  # the others explore
    crowding: float = 0.6  # of a step
    # On a long list, they look only at so many of the most promising patients for each who gets in.
    shortlist: float = 3.0
    spare: int = 20  # and at so many more
    memory: float = 0.7  # bounds are taken at a running mean of the prices, which keeps this much in a round
    # It ends when so many proofs, and a third of all, have gained less than the tolerance together.
    patience: int = 12


class Descent:
    params = DescentParams()

    def __init__(self, mixture: Mixture) -> None:
        self.mixture = mixture
        self.bound = math.inf  # in the instance's own units
        self.duals, self.unit = first_prices(mixture)  # from the first proof on, the duals of `bound`
        self._mean, self._share, self._has_begun = self.duals, self.params.first_step, False

    @property
    def step(self) -> float:
        return self._share * self.unit

    @property
    def has_bound(self) -> bool:
        return self.bound < math.inf

    def run(self, tolerance: float) -> Steps[None]:
        """Until the bound is within about this share of the best that prices can prove. It may run again."""
        params, mixture, context, bounds = self.params, self.mixture, self.mixture.context, list[float]()
        while not context.budget.expired() and not context.incumbent.beaten(self.bound):
            self._prove()
            bounds.append(self.bound)
            if len(bounds) > 1 and len(bounds).bit_count() == 1 and self.has_bound:  # ever less often
                self._renew_shortlist()
            slack = tolerance * max(abs(self.bound), context.scale * self.unit)
            window = max(params.patience, len(bounds) // 3)
            if self._is_solved(slack) or (len(bounds) > window and not bounds[-window] - self.bound > slack):
                break
            for k in range(params.rounds_per_proof):
                if k:
                    mixture.explore(params.crowding * self.step)
                mixture.adjust(self.step)
                self._mean = params.memory * self._mean + (1 - params.memory) * mixture.prices
                yield mixture.take_effort()
        yield mixture.take_effort()

    def regret(self) -> Regret:
        return Regret(self.mixture, self.duals)

    def _renew_shortlist(self) -> None:
        mixture, problem = self.mixture, self.mixture.context.problem
        size = round(self.params.shortlist * about_booked(problem)) + self.params.spare
        if 0 < 2 * size < len(problem.priority):
            promise = self.regret().promise()
            hopeful = problem.mandatory | (promise >= np.sort(promise)[-size])
            mixture.pricer.admit(np.broadcast_to(hopeful, (len(mixture.shifts), len(hopeful))))

    def _prove(self) -> None:
        mixture, params, context = self.mixture, self.params, self.mixture.context
        bound, duals = mixture.prove(self._mean)
        if not self._has_begun:
            mixture.seed_prices(duals)
            self._has_begun = True
        else:
            change = params.bolder if bound * context.scale < self.bound else params.warier
            most = params.most_step_with_no_plan if context.incumbent.plan is None else params.most_step
            self._share = min(max(self._share * change, params.least_step), most)
        if bound * context.scale < self.bound:
            self.bound, self.duals = bound * context.scale, duals
            context.incumbent.prove(self.bound)
            context.hints.bed_duals = mixture.rows.bed_duals(duals) * context.scale
        log.debug(
            "Lagrangian round: bound %.8g, lowest %.8g, step %.4f, %d columns",
            bound * context.scale,
            self.bound,
            self._share,
            len(mixture.columns),
        )

    def duals_for(self, master: RestrictedMaster) -> Floats:
        """For a master that has the mixture's cuts first."""
        duals = master.rows.adopted(self.duals, self.mixture.rows)
        return master.assignments.lifted(duals, master.worth.block_cost)

    def _is_solved(self, slack: float) -> bool:
        """Whether the mixture, less the price of what it breaks, is worth nearly the bound."""
        mixture = self.mixture
        breaks = mixture.excess() @ (np.abs(mixture.prices) + 0.1 * self.unit)
        return bool(
            self.bound - (mixture.columns.worth @ mixture.values - breaks) * mixture.context.scale < slack
        )
