"""Turns what a run found into a schedule. The caller has checked the plan against the rules."""

import math
from collections.abc import Sequence

from orsched.kernel.plans import booked, plan_blocks, plan_value
from orsched.kernel.reasons.sentences import reasons
from orsched.kernel.reasons.urgency import overdue_warnings, urgency_warnings
from orsched.model.beds import overfull_warnings
from orsched.model.findings import with_findings
from orsched.model.hospital_faults import unlisted_needs
from orsched.model.objective import Cost
from orsched.model.options import Settings
from orsched.model.schedule import Schedule, Unscheduled, relative_gap, tolerance
from orsched.plugin_api import Plan, Problem


def result_of(
    problem: Problem,
    settings: Settings,
    plan: Plan | None,
    bound: float,
    warnings: Sequence[str] = (),
    *,
    ranked: bool = True,
    costs: Sequence[Cost] = (),
) -> Schedule:
    """`bound` is proven, and -inf if no schedule exists. `ranked`: so are the counts of urgent patients.

    `costs` are the rule plugins', for the reasons to name.
    """
    instance = problem.instance
    warnings = (
        *overfull_warnings(instance, settings.extra_weekend_beds),
        *unlisted_needs(instance),
        *instance.reading_warnings,
        *warnings,
    )
    if plan is None:
        infeasible = bound == -math.inf
        reason = "no schedule keeps every rule" if infeasible else "no schedule was found"
        nothing = Schedule(
            status="infeasible" if infeasible else "unknown",
            bound=bound if math.isfinite(bound) else None,
            start_date=instance.start_date,
            settings=settings,
            blocks=(),
            unscheduled=tuple(
                Unscheduled(patient=p.id, reason=reason, kind="no_schedule") for p in instance.patients
            ),
            warnings=warnings,
        )
        return with_findings(instance, nothing)
    objective = plan_value(problem, plan)
    optimal = bound - objective <= tolerance(objective, instance.least_priority)
    short = _as_typed(objective, math.fsum(problem.priority[booked(problem, plan)]), instance.least_priority)
    if optimal or bound - short > tolerance(short, instance.least_priority):
        objective = short
    bound = objective if optimal else bound
    blocks = plan_blocks(problem, plan)
    schedule = Schedule(
        status="optimal" if optimal and ranked else "feasible",
        objective=objective,
        bound=bound,
        gap=relative_gap(objective, bound),
        start_date=instance.start_date,
        settings=settings,
        blocks=blocks,
        unscheduled=_unscheduled(problem, plan, costs),
        warnings=(
            *urgency_warnings(problem, plan, settings.urgent_first),
            *overdue_warnings(problem, plan),
            *warnings,
        ),
    )
    return with_findings(instance, schedule)


def _as_typed(objective: float, priorities: float, least_priority: float) -> float:
    """41.56, not 41.559999999999995. Where costs cancel priorities, the error is of the size of both."""
    gross = priorities + (priorities - objective)
    short = round(objective, 13 - math.floor(math.log10(gross))) + 0.0 if gross > 0 else objective
    error = max(
        2 * math.ulp(objective), min(2 * math.ulp(gross), least_priority / 1000) * (gross > objective)
    )
    return short if abs(short - objective) <= error else objective


def _unscheduled(problem: Problem, plan: Plan, costs: Sequence[Cost]) -> tuple[Unscheduled, ...]:
    patients = problem.instance.patients
    return tuple(
        Unscheduled(patient=patients[p].id, reason=str(why), kind=why.kind)
        for p, why in sorted(reasons(problem, plan, costs).items())
    )
