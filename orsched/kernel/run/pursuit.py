"""Pursues a run's goals in turn. Most runs have one."""

import math
from collections.abc import Callable
from typing import Self

from attrs import define, evolve

from orsched.kernel.filling import topped_up
from orsched.kernel.plans import plan_blocks
from orsched.kernel.run.goals import Goal
from orsched.kernel.run.lexicographic import Lexicographic
from orsched.kernel.run.tasks import pursue
from orsched.kernel.state.context import Context, Plugins
from orsched.kernel.state.hints import Hints
from orsched.kernel.state.incumbent import Incumbent
from orsched.kernel.state.journal import Journal
from orsched.model.errors import SolverLimitError
from orsched.model.options import Settings
from orsched.model.rules import Demands, broken_rules
from orsched.plugin_api import Budget, Plan, Problem


@define
class Pursuit:
    problem: Problem
    demands: Demands
    settings: Settings
    plugins: Plugins
    budget: Budget
    goals: Lexicographic
    journal: Journal
    _incumbent: Incumbent | None = None  # of the goal being pursued

    @classmethod
    def of(
        cls, problem: Problem, demands: Demands, settings: Settings, plugins: Plugins, budget: Budget
    ) -> Self:
        goals = Lexicographic(problem, settings.urgent_first, demands.costs)
        return cls(problem, demands, settings, plugins, budget, goals, Journal())

    def for_share(self, share: float, left: float) -> Self:
        """With a share of a run's time and effort, of which the share `left` is still to come."""
        effort = self.settings.effort and max(1, round(share * self.settings.effort))
        budget = self.budget.at_most(min(1.0, share / left) * self.budget.seconds_left())
        return evolve(self, settings=evolve(self.settings, effort=effort), budget=budget)

    def run(self, start: Plan, report: Callable[[], None]) -> None:
        goals, problem = self.goals, self.problem
        refusals: list[SolverLimitError] = []
        if any(start) and self.allows(start):
            goals.plans.append(start)
        effort, share = self.settings.effort, goals.share()
        while (goal := goals.goal) is not None:
            context = self._context(goal, share, effort and max(1, round(share * effort)))
            self._incumbent = incumbent = context.incumbent
            refusals += pursue(context, [*reversed(goals.plans), start], report)
            effort = effort and max(1, round((1 - share) * effort))
            if incumbent.plan is not None:
                as_found = goal.kind in ("thrift", "last")
                plan = incumbent.plan if as_found else topped_up(problem, incumbent.plan)
                goals.finish(goal, plan, incumbent.objective, incumbent.bound)
                self._incumbent, share = None, goals.share()
            elif share < 1 and incumbent.bound > -math.inf:
                share = 1.0  # without a schedule the later goals have nothing to build on
            else:
                break
        if refusals and not any(goals.best_plan() or ()):
            raise refusals[0]
        for error in refusals:
            self.journal.warn(f"{error} The best schedule found without it is kept.", "solver_limit")

    def allows(self, plan: Plan) -> bool:
        return not broken_rules(self.problem.instance, plan_blocks(self.problem, plan), self.demands)

    def _context(self, goal: Goal, share: float, effort: int | None) -> Context:
        problem = self.goals.problem(goal)
        # A gap is a share of the goal's own sum. Of a huge one, it would hide all the later goals.
        settings = evolve(self.settings, effort=effort, gap=self.settings.gap * (goal.kind == "last"))
        incumbent = Incumbent(problem, self.demands, settings.gap, lenient=self.plugins.shipped_solvers)
        budget = (
            self.budget if effort or share == 1 else self.budget.at_most(share * self.budget.seconds_left())
        )
        budget = Budget(budget.deadline, lambda: incumbent.finished.is_set() or self.budget.cancelled())
        hints = Hints(((),) * len(problem.day))
        return Context(
            problem, self.demands, settings, self.plugins, incumbent, hints, self.journal, budget, goal.tariff
        )

    def result(self) -> tuple[Plan | None, float]:
        """The best plan so far, and a bound on the objective."""
        found, current = self._incumbent.plan_and_bound() if self._incumbent else (None, math.inf)
        plan = self.goals.best_plan(found)
        return plan, self.goals.bound(plan, current)

    def bound_on(self, plan: Plan | None) -> float:
        """The same bound, beside a plan that was found elsewhere."""
        return self.goals.bound(plan, self._incumbent.plan_and_bound()[1] if self._incumbent else math.inf)

    @property
    def proof(self) -> "Pursuit":
        """The one whose demands and goals the bound is of."""
        return self

    def snapshot(self) -> tuple[str, float | None, float | None]:
        plan, bound = self.result()
        objective = None if plan is None else self.goals.value(plan)
        return self.journal.phase, objective, bound if math.isfinite(bound) else None
