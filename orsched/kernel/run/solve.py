"""Wires one run together: settings and plugins in, a schedule out."""

import math
import time
from collections.abc import Callable

from attrs import define, evolve

from orsched.demands import limits_of, pools_of
from orsched.kernel.filling import topped_up, what_holds
from orsched.kernel.plans import columns_of, plan_blocks, plan_value
from orsched.kernel.problem import build_problem
from orsched.kernel.reasons.urgency import unproven_count
from orsched.kernel.run.goals import Goal
from orsched.kernel.run.ladder import Ladder
from orsched.kernel.run.progress import Listener, prepare, reporter
from orsched.kernel.run.result import result_of
from orsched.kernel.run.tasks import pursue
from orsched.kernel.state.context import Context, Plugins
from orsched.kernel.state.hints import Hints
from orsched.kernel.state.journal import Journal
from orsched.kernel.state.record import Record
from orsched.model.errors import SolverLimitError
from orsched.model.instance import Instance
from orsched.model.log import logger
from orsched.model.rules import Demands, broken_rules
from orsched.model.schedule import Schedule, Settings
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
    demands = Demands(
        pools_of(plugins.policy, instance),
        settings.extra_weekend_beds,
        settings.min_utilization,
        limits_of(plugins.rules, instance),
        settings.max_overrun,
    )
    problem = build_problem(instance, demands)
    budget = Budget(began + limit - closing, cancelled)
    climb = _Climb(
        problem, demands, settings, plugins, budget, Ladder(problem, settings.urgent_first), Journal()
    )
    report = reporter(climb.standing, progress, began)
    climb.run(() if earlier is None else what_holds(problem, columns_of(instance, earlier)), report)
    climb.journal.enter("done")
    report()
    plan, bound = climb.result()
    doubts = [unproven_count(*one) for one in climb.ladder.unproven_classes(plan)] if plan is not None else []
    schedule = result_of(
        problem, settings, plan, bound, [*doubts, *climb.journal.warnings], ranked=not doubts
    )
    log.info("%s: objective %s, bound %s", schedule.status, schedule.objective, schedule.bound)
    return schedule


@define
class _Climb:
    """Pursues the ladder's goals in turn. Most runs have one."""

    problem: Problem
    demands: Demands
    settings: Settings
    plugins: Plugins
    budget: Budget
    ladder: Ladder
    journal: Journal
    _record: Record | None = None  # of the goal being pursued

    def run(self, start: Plan, report: Callable[[], None]) -> None:
        ladder, problem = self.ladder, self.problem
        refusals: list[SolverLimitError] = []
        if any(start) and not broken_rules(problem.instance, plan_blocks(problem, start), self.demands):
            ladder.plans.append(start)
        effort, share = self.settings.effort, ladder.share()
        while (goal := ladder.goal) is not None:
            context = self._context(goal, share, effort and max(1, round(share * effort)))
            self._record = record = context.record
            refusals += pursue(context, [*reversed(ladder.plans), start], report)
            effort = effort and max(1, round((1 - share) * effort))
            if record.plan is not None:
                plan = record.plan if goal.kind == "last" else topped_up(problem, record.plan)
                ladder.step_up(goal, plan, record.bound)
                self._record, share = None, ladder.share()
            elif share < 1 and record.bound > -math.inf:
                share = 1.0  # without a schedule the later goals have nothing to build on
            else:
                break
        if refusals and not any(ladder.best_plan() or ()):
            raise refusals[0]
        for error in refusals:
            self.journal.warn(f"{error} The best schedule found without it is kept.", "solver_limit")

    def _context(self, goal: Goal, share: float, effort: int | None) -> Context:
        problem = self.ladder.problem(goal)
        # A gap is a share of the goal's own sum. Of a huge one, it would hide all the later goals.
        settings = evolve(self.settings, effort=effort, gap=self.settings.gap * (goal.kind == "last"))
        record = Record(problem, self.demands, settings.gap)
        budget = (
            self.budget if effort or share == 1 else self.budget.at_most(share * self.budget.seconds_left())
        )
        budget = Budget(budget.deadline, lambda: record.finished.is_set() or self.budget.cancelled())
        hints = Hints(((),) * len(problem.day))
        return Context(problem, self.demands, settings, self.plugins, record, hints, self.journal, budget)

    def result(self) -> tuple[Plan | None, float]:
        """The best plan so far, and a bound on the sum of priorities."""
        found, current = self._record.standing() if self._record else (None, math.inf)
        plan = self.ladder.best_plan(found)
        return plan, self.ladder.bound(plan, current)

    def standing(self) -> tuple[str, float | None, float | None]:
        plan, bound = self.result()
        objective = None if plan is None else plan_value(self.problem, plan)
        return self.journal.phase, objective, bound if math.isfinite(bound) else None
