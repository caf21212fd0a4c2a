"""Keeps `max_overflow`, which is no linear limit, by rounds of ordinary searches that hold beds spare.

No round knows the rule. Its best plan is thinned until it keeps it, and shows how many beds each night
needs spare. A small problem first gets rounds that hold none and bar the crowds found so far, which is exact.
"""

import math
from collections.abc import Callable
from operator import ge

import numpy as np
from attrs import Factory, define, evolve, field

from orsched.kernel.crowding import Crowding
from orsched.kernel.filling import topped_up, what_holds
from orsched.kernel.overflow import covers, fitted_limits, thinned
from orsched.kernel.plans import operated_in, plan_columns
from orsched.kernel.problem import build_problem
from orsched.kernel.run.pursuit import Pursuit
from orsched.kernel.state.precision import raised
from orsched.kernel.worth import highest_objective
from orsched.model.limits import Stock
from orsched.model.schedule import tolerance
from orsched.plugin_api import Ints, Plan

# Each round's share of the time or effort. Two short ones find the spare beds, and those after the long one
# mend the nights that it has crowded.
SHARES = 0.07, 0.1, 0.5, 0.15, 0.1, 0.08
LONG_ROUND = 2
MOST_PATIENTS_IF_EXACT, MOST_EXACT_ROUNDS, EXACT_SHARE = 40, 30, 0.3
TINY, MOST_ROUNDS_IF_TINY = 12, 150
# In hundredths of a bed: after the long round, how far a crowded night's limit falls below what would do.
CAUTION = 10


@define
class SparingPursuit(Pursuit):
    """`goals` has the plans that keep the rule. Limits are by row, on the hundredths of new patients."""

    _rounds: list[Pursuit] = field(init=False, factory=list)
    _covers: list[Stock] = field(init=False, factory=list)
    _proof: tuple[Pursuit | None, float] = field(init=False, default=(None, math.inf))  # and its bound
    _limits: Ints = field(init=False, default=Factory(lambda self: self._all_beds.copy(), takes_self=True))

    @property
    def _all_beds(self) -> Ints:
        return self.problem.stocks.capacity[: self.problem.free_beds.size]

    def run(self, start: Plan, report: Callable[[], None]) -> None:
        if any(start) and self.allows(start):
            self.goals.plans.append(start)
        found = self._exact_rounds(start, report)
        for k, share in enumerate(SHARES):
            # A proof within many spare beds is no reason to stop while fewer might do.
            settled = self._refit(found, both_ways=k <= LONG_ROUND) if self._rounds else False
            if self._rounds and (self.budget.expired() or (self._is_closed() and settled)):
                break
            found = self._round(self.for_share(share, sum(SHARES[k:])), found or start, report)

    def _exact_rounds(self, start: Plan, report: Callable[[], None]) -> Plan | None:
        """For as long as each is solved to the end."""
        found, all_of_them = None, self.for_share(EXACT_SHARE, 1.0)
        size = len(self.problem.priority)
        rounds = MOST_ROUNDS_IF_TINY if size <= TINY else MOST_EXACT_ROUNDS
        for _ in range(rounds if size <= MOST_PATIENTS_IF_EXACT else 0):
            allowance = all_of_them.for_share(0.3, 1.0)
            if size <= TINY:  # A share of the effort would leave it unproven, and save no time to speak of.
                allowance = evolve(allowance, settings=self.settings)
            found = self._round(allowance, start, report)
            solved = found is not None and self._closes(*self._rounds[-1].result())
            if found is None or not solved or self._is_closed() or all_of_them.budget.expired():
                break
            crowding = Crowding(self.problem, operated_in(self.problem, found))
            self._covers += covers(crowding, crowding.too_crowded())
        return found

    def _round(self, allowance: Pursuit, start: Plan, report: Callable[[], None]) -> Plan | None:
        """Returns the search's own best plan, which may break the rule."""
        instance = self.problem.instance
        held = (self._all_beds - self._limits).reshape(-1, instance.days)
        spare = {
            w.id: own + self.demands.spare.get(w.id, 0) for w, own in zip(instance.wards, held, strict=True)
        }
        spared = evolve(self.demands, spare={ward: own.tolist() for ward, own in spare.items() if own.any()})
        demands = evolve(spared, limits=(*spared.limits, *self._covers), max_overflow=None)
        problem = build_problem(instance, demands)
        search = Pursuit.of(problem, demands, allowance.settings, self.plugins, allowance.budget)
        search.journal, best = self.journal, self.goals.best_plan()
        self._rounds.append(search)
        search.goals.plans += [best] if best else []
        search.run(what_holds(problem, plan_columns(start)), report)
        if (found := search.result()[0]) is not None:
            strict = evolve(problem, max_overflow=self.problem.max_overflow)
            thin, stuck = thinned(strict, found, self.settings.urgent_first or 0)
            self._covers += covers(Crowding(strict, operated_in(strict, thin)), stuck)
            legal = filter(self.allows, [found] if thin == found else [topped_up(strict, thin)])
            self.goals.plans += legal
        self._proof = self._best_proof(self.goals.best_plan())
        return found

    def _refit(self, found: Plan | None, *, both_ways: bool) -> bool:
        """Sets the limits for the next round. Says whether none has risen."""
        before, best = self._limits, self.goals.best_plan()
        if found is None:  # The mandatory patients may need the spare beds.
            self._limits = self._all_beds.copy()
            return not self.proof.demands.spare
        crowding = Crowding(self.problem, operated_in(self.problem, found))
        fitted, crowded, limits = fitted_limits(crowding), crowding.too_crowded(), before.copy()
        if both_ways:  # Until some night is crowded, none needs a spare bed.
            limits = np.where(fitted < 0, before, fitted if crowded else np.maximum(fitted, before))
        else:
            limits[crowded] = (fitted[crowded] - CAUTION).clip(0)
        # The best plan stays possible, so that there always is one, and the next bound is of its like.
        self._limits = limits if best is None else np.maximum(limits, self._held_by(best))
        return not self.proof.demands.spare or bool((self._limits <= before).all())

    def _held_by(self, plan: Plan) -> Ints:
        return (
            self._all_beds - self.problem.stocks.left(operated_in(self.problem, plan))[: len(self._all_beds)]
        )

    def _best_proof(self, plan: Plan | None) -> tuple[Pursuit | None, float]:
        """Of the rounds whose spare beds the plan leaves; with no plan, of those that held none."""
        fitting = (search for search in self._rounds if self._fits(search, plan))  # the first always does
        proofs = [(search, self._bound_by(search, plan)) for search in fitting]
        # If the same is proven with fewer beds spare, that says more.
        return min(proofs, key=lambda one: (one[1], sum(map(sum, one[0].demands.spare.values()))))

    def _fits(self, search: Pursuit, plan: Plan | None) -> bool:
        limits = search.problem.stocks.capacity[: len(self._all_beds)]
        return bool((limits >= (self._all_beds if plan is None else self._held_by(plan))).all())

    def _bound_by(self, search: Pursuit, plan: Plan | None) -> float:
        """A round's bound is for plans with at least as many urgent patients as its own."""
        own, counts = search.result()[0], self.goals.counts
        if plan is not None and own is not None and not all(map(ge, counts(plan), counts(own))):
            return highest_objective(self.problem)
        return search.bound_on(plan)

    def _is_closed(self) -> bool:
        plan, bound = self.result()
        return self._closes(plan, bound) and not (plan and self.proof.goals.unproven_classes(plan))

    def _closes(self, plan: Plan | None, bound: float) -> bool:
        if plan is None:
            return bound == -math.inf
        value = self.goals.value(plan)
        return bound <= raised(value, self.settings.gap) + tolerance(
            value, self.problem.instance.least_priority
        )

    def result(self) -> tuple[Plan | None, float]:
        return self.goals.best_plan(), self._proof[1]

    def bound_on(self, plan: Plan | None) -> float:
        return self._bound_by(self.proof, plan)

    @property
    def proof(self) -> Pursuit:
        return self._proof[0] or self
