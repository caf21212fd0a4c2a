"""Turns what a run found into a schedule. The record has checked its plan against the rules."""

import math

from orsched.kernel.plans import plan_blocks
from orsched.kernel.reasons.survey import reasons
from orsched.kernel.state.record import Record
from orsched.model.beds import overfull_warnings
from orsched.model.metrics import measure
from orsched.model.schedule import Schedule, Settings, Unscheduled, relative_gap, tolerance


def result_of(record: Record, settings: Settings) -> Schedule:
    problem, instance = record.problem, record.problem.instance
    plan, objective, bound = record.standing()
    warnings = (*overfull_warnings(instance, settings.extra_weekend_beds), *record.warnings)
    if plan is None or objective is None or bound is None:
        infeasible = record.bound == -math.inf
        reason = "no schedule keeps every rule" if infeasible else "no schedule was found"
        return Schedule(
            status="infeasible" if infeasible else "unknown",
            bound=bound,
            start_date=instance.start_date,
            settings=settings,
            blocks=(),
            unscheduled=tuple(Unscheduled(patient=p.id, reason=reason) for p in instance.patients),
            warnings=warnings,
        )
    optimal = bound - objective <= tolerance(objective)
    objective = float(f"{objective:.14g}")  # 41.56, not 41.559999999999995
    bound = objective if optimal else bound
    blocks = plan_blocks(problem, plan)
    left_out = sorted(reasons(problem, plan).items())
    return Schedule(
        status="optimal" if optimal else "feasible",
        objective=objective,
        bound=bound,
        gap=relative_gap(objective, bound),
        start_date=instance.start_date,
        settings=settings,
        blocks=blocks,
        unscheduled=tuple(Unscheduled(patient=instance.patients[p].id, reason=why) for p, why in left_out),
        metrics=measure(instance, blocks, settings.extra_weekend_beds),
        warnings=warnings,
    )
