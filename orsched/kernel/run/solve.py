"""Wires one run together: settings and plugins in, a schedule out."""

import math
import time
from collections.abc import Callable

from attrs import define, evolve

from orsched.demands import limits_of, pools_of
from orsched.kernel.filling import topped_up, what_holds
from orsched.kernel.plans import columns_of, plan_blocks
from orsched.kernel.problem import build_problem
from orsched.kernel.reasons.urgency import unproven_count
from orsched.kernel.run import releasing
from orsched.kernel.run.goals import Goal
from orsched.kernel.run.lexicographic import Lexicographic
from orsched.kernel.run.progress import Listener, prepare, reporter
from orsched.kernel.run.result import result_of
from orsched.kernel.run.tasks import pursue
from orsched.kernel.state.context import Context, Plugins
from orsched.kernel.state.hints import Hints
from orsched.kernel.state.incumbent import Incumbent
from orsched.kernel.state.journal import Journal
from orsched.model.errors import SolverLimitError
from orsched.model.instance import Instance
from orsched.model.log import logger
from orsched.model.options import Settings
from orsched.model.rules import Demands, broken_rules
from orsched.model.schedule import Schedule
from orsched.plugin_api import Budget, Plan, Problem

__all__ = ["Plugins", "run"]

log = logger(__name__)

OVERHEAD_SHARE = 0.2
CLOSING_SECONDS_PER_PATIENT = 1e-4  # for the reasons, the metrics and the caller's files


def run(
    instance: Instance,
    settings: Settings,
    plugins: Plugins,
    earlier: Schedule | None,
    progress: Listener | None,
    cancelled: Callable[[], bool],
    called: float,
) -> Schedule:
    """`called` is when the caller asked, on the clock of `time.monotonic()`."""
    compiled = prepare(plugins, settings, progress, cancelled)
    now, limit = time.monotonic(), math.inf if settings.time_limit is None else settings.time_limit
    # Loading the plugins counts towards the limit, as far as the limit can spare it. Compiling doesn't.
    began = now if compiled else max(called, now - OVERHEAD_SHARE * limit)
    closing = min(OVERHEAD_SHARE * limit, CLOSING_SECONDS_PER_PATIENT * len(instance.patients))
    log.info("solving %d patients in %d blocks", len(instance.patients), len(instance.blocks))
    demands = Demands.of(settings, pools_of(plugins.policy, instance), limits_of(plugins.rules, instance))
    problem = build_problem(instance, demands)
    budget = Budget(began + limit - closing, cancelled)
    whole = _Pursuit.of(problem, demands, settings, plugins, budget)
    pursuit = whole.for_share(1 - releasing.SHARE, 1.0) if settings.release_sessions else whole
    report = reporter(lambda: pursuit.snapshot(), progress, began)
    start = () if earlier is None else what_holds(problem, columns_of(instance, earlier))
    pursuit.run(start, report)
    plan, bound = pursuit.result()
    if pursuit is not whole and plan is None and bound > -math.inf:
        # A plan comes before releasing.
        pursuit = whole.for_share(releasing.SHARE, releasing.SHARE)
        pursuit.run(start, report)
        plan, bound = pursuit.result()
    elif pursuit is not whole and plan is not None:
        plan = _released(whole, plan, report)
        bound = pursuit.goals.bound(plan)
    pursuit.journal.enter("done")
    report()
    doubts = [] if plan is None else [unproven_count(*one) for one in pursuit.goals.unproven_classes(plan)]
    schedule = result_of(
        problem,
        settings,
        plan,
        bound,
        [*doubts, *pursuit.journal.warnings],
        ranked=not doubts,
        costs=demands.costs,
    )
    log.info("%s: objective %s, bound %s", schedule.status, schedule.objective, schedule.bound)
    return schedule


def _released(whole: "_Pursuit", plan: Plan, report: Callable[[], None]) -> Plan:
    whole.journal.enter("releasing sessions")
    before, left = plan, releasing.SHARE
    settings = evolve(whole.settings, urgent_first=0, gap=0.0)  # the urgent who are booked stay in
    for restated, share in releasing.STEPS:
        instance, demands = restated(whole.problem.instance, whole.demands, plan)
        step = _Pursuit.of(build_problem(instance, demands), demands, settings, whole.plugins, whole.budget)
        step = evolve(step.for_share(share, left), journal=whole.journal.aside())
        step.run(plan, report)
        plan, left = step.result()[0] or plan, left - share
    whole.journal.warnings.append(releasing.release_note(before, plan))
    return plan


@define
class _Pursuit:
    """Pursues the goals in turn. Most runs have one."""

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
    ) -> "_Pursuit":
        goals = Lexicographic(problem, settings.urgent_first, demands.costs)
        return cls(problem, demands, settings, plugins, budget, goals, Journal())

    def for_share(self, share: float, left: float) -> "_Pursuit":
        """With a share of a run's time and effort, of which the share `left` is still to come."""
        effort = self.settings.effort and max(1, round(share * self.settings.effort))
        budget = self.budget.at_most(min(1.0, share / left) * self.budget.seconds_left())
        return evolve(self, settings=evolve(self.settings, effort=effort), budget=budget)

    def run(self, start: Plan, report: Callable[[], None]) -> None:
        goals, problem = self.goals, self.problem
        refusals: list[SolverLimitError] = []
        if any(start) and not broken_rules(problem.instance, plan_blocks(problem, start), self.demands):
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

    def snapshot(self) -> tuple[str, float | None, float | None]:
        plan, bound = self.result()
        objective = None if plan is None else self.goals.value(plan)
        return self.journal.phase, objective, bound if math.isfinite(bound) else None
