"""Keeps account of a run's goals: what each must keep of the earlier ones, and what they prove together."""

import math
from fractions import Fraction
from functools import lru_cache, partial

import numpy as np
from attrs import evolve, frozen

from orsched.kernel.plans import booked, plan_terms, plan_value
from orsched.kernel.problem import with_floor
from orsched.kernel.run.goals import Goal, exact, exact_sum, goals_of
from orsched.kernel.state.tariff import IN_FULL, Tariff
from orsched.kernel.worth import worth_by_day
from orsched.model.objective import Cost, Objective
from orsched.model.schedule import tolerance
from orsched.plugin_api import Bools, Floats, Plan, Problem

# The share of the time left that a goal gets, other than the last. Between these, by its share of patients.
LEAST_SHARE, MOST_SHARE = 1 / 3, 0.85


@frozen(eq=False)
class _GoalResult:
    goal: Goal
    booked: Bools  # in its best plan
    bound: float  # on its own objective
    optimum: Fraction | None = None  # of the last goal, if that is proven

    @property
    def reached(self) -> int:
        return round(math.fsum(self.goal.weight[self.booked]))

    @property
    def reachable(self) -> int:
        return math.floor(self.bound + 1e-3)


class Lexicographic:
    def __init__(self, problem: Problem, urgent_first: int | None, costs: tuple[Cost, ...] = ()) -> None:
        """`costs` are the rule plugins'."""
        self._whole = self._held = problem  # the latter with what the goals so far have reached
        # Not priority less worth: beside a huge priority, a small cost would be rounded.
        self._day_cost = np.broadcast_to(0.0, problem.worth.shape)
        if (objective := Objective(problem.instance, costs)).has_costs:
            self._day_cost = 0.0 - worth_by_day(objective, 0 * problem.priority)
        self._goals = goals_of(problem, urgent_first, self._day_cost)
        self._results: list[_GoalResult] = []
        self.plans: list[Plan] = []  # legal ones, the latest last
        # Progress reports ask again and again.
        self.value = lru_cache(1)(partial(plan_value, problem))
        self._rank = lru_cache(16)(self._rank_of)

    @property
    def goal(self) -> Goal | None:
        """The one to pursue now."""
        return next(iter(self._goals[len(self._results) :]), None)

    def share(self) -> float:
        """Of the time or effort that is left, for the goal to pursue now."""
        sizes = [int(goal.settles.sum()) for goal in self._goals[len(self._results) :]]
        return min(MOST_SHARE, max(LEAST_SHARE, sizes[0] / max(1, sum(sizes)))) if sizes[1:] else 1.0

    def problem(self, goal: Goal) -> Problem:
        problem = self._held
        if goal.kind != "last" and not problem.min_busy and not problem.cases.has_bridges():
            # Those who count for nothing yet would only slow the search.
            matter = np.any(
                [goal.weight > 0, problem.mandatory, *(r.goal.settles for r in self._results)], axis=0
            )
            problem = evolve(problem, eligible=problem.eligible & matter)
        if goal.weight is problem.priority and goal.tariff == IN_FULL:
            return problem
        worth, block_cost = (
            goal.weight - goal.tariff.charged(self._day_cost),
            goal.tariff.charged(problem.block_cost),
        )
        return evolve(problem, priority=goal.weight, worth=worth, block_cost=block_cost)

    def finish(self, goal: Goal, plan: Plan, objective: float, bound: float) -> None:
        """`objective` and `bound` are the goal's own."""
        proven = goal.kind == "last" and bound <= objective
        result = _GoalResult(
            goal,
            booked(self._whole, plan),
            bound,
            self._exact_value(goal.weight, goal.tariff, plan) if proven else None,
        )
        if goal.kind == "thrift":
            self._goals[-1] = self._with_costs_capped(self._goals[-1], plan)
        self._results.append(result)
        self.plans.append(plan)
        self._held = self._whole
        for one in self._results if goal.kind != "last" else ():
            # Where a count is unproven, a later goal may have raised it by chance. That is kept too.
            earlier = one.goal
            inside = earlier.settles & (result if earlier.kind == "count" else one).booked
            if earlier.kind == "rough" or (inside == earlier.settles).all():
                self._held = evolve(self._held, mandatory=self._held.mandatory | inside)
            elif inside.any():
                self._held = with_floor(self._held, earlier.weight, round(math.fsum(earlier.weight[inside])))

    def _with_costs_capped(self, last: Goal, plan: Plan) -> Goal:
        """A plan that pays a capped cost is still worse than this one, so the best plans stay the same."""
        gains = last.weight[last.settles]
        within_reach = float(exact_sum(gains) - self._exact_value(last.weight, IN_FULL, plan))
        round_cap = float(f"{2 * (within_reach or gains.max(initial=0.0) or 1.0):.0e}")  # keeps a common step
        return evolve(last, tariff=Tariff(most=round_cap))

    def _exact_value(self, weight: Floats, tariff: Tariff, plan: Plan) -> Fraction:
        costs = tariff.charged(np.concatenate(plan_terms(self._whole, plan, self._day_cost)))
        return exact_sum(weight[booked(self._whole, plan)]) - exact_sum(costs)

    def best_plan(self, latest: Plan | None = None) -> Plan | None:
        if len(self._goals) == 1 and latest is not None:
            return latest
        return max(
            reversed(self.plans if latest is None else [*self.plans, latest]), key=self._rank, default=None
        )

    def _rank_of(self, plan: Plan) -> tuple[list[int], Fraction]:
        """Its counts of urgent patients, then its exact objective."""
        inside = booked(self._whole, plan)
        counts = [int(inside[g.settles].sum()) for g in self._goals if g.kind == "count"]
        return counts, self._exact_value(self._whole.priority, IN_FULL, plan)

    def counts(self, plan: Plan) -> list[int]:
        """Of each urgency class that goes first."""
        return self._rank(plan)[0]

    def unproven_classes(self, plan: Plan) -> list[tuple[int, int, int]]:
        """Each class of which a plan might hold more: its urgency, how many this one has, and the most."""
        counts = zip(self._results, self.counts(plan), strict=False)
        return [(result.goal.urgency, n, result.reachable) for result, n in counts if n < result.reachable]

    def bound(self, plan: Plan | None, current: float = math.inf) -> float:
        """On the objective. `current` is what is proven so far of the goal being pursued.

        It is the value of `plan` itself only if that is proven optimal, however little floats can show.
        """
        if len(self._goals) == 1 or current == -math.inf:
            return self._results[0].bound if self._results else current
        total = self._exact_bound(current)
        if plan is None:
            return math.nextafter(float(total), math.inf)
        value, gap = self.value(plan), total - self._rank(plan)[1]
        if gap <= tolerance(value, self._whole.instance.least_priority):
            return value
        bound = max(float(total), value + float(gap) * (1 - 1e-3))
        while bound - value < float(gap) * (1 - 1e-3):
            bound = math.nextafter(bound, math.inf)
        return bound

    def _exact_bound(self, current: float) -> Fraction:
        """From the last goal up: a plan either keeps what a goal reached, or pays for falling short of it."""
        total, results = Fraction(0), list(self._results)
        if (goal := self.goal) is not None and goal.kind == "count":
            return exact_sum(self._whole.priority)
        if goal is not None:
            nobody = np.zeros(len(goal.weight), dtype=np.bool_)
            results.append(_GoalResult(goal, nobody, min(current, math.fsum(goal.weight))))
            total = goal.rest
        for result in (result for result in reversed(results) if result.goal.kind not in ("count", "thrift")):
            goal = result.goal
            if goal.kind == "tier":
                total += goal.unit * result.reachable
                if result.reached:
                    total = max(total, goal.unit * (result.reached - 1) + goal.rest)
            elif goal.kind == "rough" and result.booked[goal.settles].all():
                top = goal.weight[goal.settles]
                total = min(self._above(result), exact_sum(top) + max(total, goal.rest - exact(top.min())))
            else:
                total = self._above(result)
        return total

    def _above(self, result: _GoalResult) -> Fraction:
        """The goal's bound as a fraction."""
        if result.optimum is not None:
            return result.optimum
        weight, bound = result.goal.weight, exact(result.bound)
        if result.goal.kind == "rough":  # a float near so wide a sum may have been rounded down
            each_worth = 2 * math.ulp(math.fsum(weight)) * bool(self._day_cost.any())
            bound += exact(math.ulp(result.bound) + each_worth)
        return min(bound, exact_sum(weight))
