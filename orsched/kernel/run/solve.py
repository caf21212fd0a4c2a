"""Wires one run together: settings and plugins in, a schedule out."""

import math
import time
from collections.abc import Callable

from attrs import evolve

from orsched.demands import limits_of, pools_of
from orsched.kernel.filling import what_holds
from orsched.kernel.plans import columns_of
from orsched.kernel.problem import build_problem
from orsched.kernel.reasons.urgency import unproven_count
from orsched.kernel.run import releasing
from orsched.kernel.run.progress import Listener, prepare, reporter
from orsched.kernel.run.pursuit import Pursuit
from orsched.kernel.run.result import result_of
from orsched.kernel.run.sparing import SparingPursuit
from orsched.kernel.state.context import Plugins
from orsched.model.beds import in_beds
from orsched.model.instance import Instance
from orsched.model.log import logger
from orsched.model.options import Settings
from orsched.model.rules import Demands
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
    whole = _pursuit(problem, demands, settings, plugins, budget)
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
        plan = _released(
            evolve(whole, demands=evolve(demands, spare=pursuit.proof.demands.spare)), plan, report
        )
        bound = pursuit.bound_on(plan)
    pursuit.journal.enter("done")
    report()
    proof = pursuit.proof
    doubts = [] if plan is None else [unproven_count(*one) for one in proof.goals.unproven_classes(plan)]
    if spare := proof.demands.spare:
        problem = build_problem(instance, evolve(demands, spare=spare))  # for the reasons
    warnings = *doubts, *pursuit.journal.warnings
    schedule = result_of(problem, settings, plan, bound, warnings, ranked=not doubts, costs=demands.costs)
    schedule = evolve(schedule, spare_beds={ward: tuple(map(in_beds, own)) for ward, own in spare.items()})
    log.info("%s: objective %s, bound %s", schedule.status, schedule.objective, schedule.bound)
    return schedule


def _pursuit(
    problem: Problem, demands: Demands, settings: Settings, plugins: Plugins, budget: Budget
) -> Pursuit:
    kind = Pursuit if problem.max_overflow is None else SparingPursuit
    return kind.of(problem, demands, settings, plugins, budget)


def _released(whole: Pursuit, plan: Plan, report: Callable[[], None]) -> Plan:
    whole.journal.enter("releasing sessions")
    before, left = plan, releasing.SHARE
    settings = evolve(whole.settings, urgent_first=0, gap=0.0)  # the urgent who are booked stay in
    for restated, share in releasing.STEPS:
        instance, demands = restated(whole.problem.instance, whole.demands, plan)
        step = _pursuit(build_problem(instance, demands), demands, settings, whole.plugins, whole.budget)
        step = evolve(step.for_share(share, left), journal=whole.journal.aside())
        step.run(plan, report)
        plan, left = step.result()[0] or plan, left - share
    whole.journal.warnings.append(releasing.release_note(before, plan))
    return plan
