"""The task that gives the improver its turns."""

import itertools
import math

from orsched.kernel.context import Context, Steps
from orsched.kernel.plans import as_patients
from orsched.plugin_api import Plan, Search

EFFORT_PER_SECOND = 10
GROWTH = 3.0


def search(context: Context, stream: int, effort: float | None) -> Steps[None]:
    """Short turns give a schedule early and settle easy weeks; long ones give the best schedules.

    `effort` is this task's share of the work, if the run is limited by work.
    """
    record, budget, improver = context.record, context.budget, context.plugins.improver
    length = max(0.3, len(context.problem.day) / 60)
    left = effort or math.inf
    for turn in itertools.count():
        if effort is None:
            left = budget.seconds_left() * EFFORT_PER_SECOND
        if left <= 0:
            return
        if left < (1 + GROWTH) * length:
            length = left
        plan, objective, _ = record.standing()
        request = Search(
            start=record.partial_plan if plan is None else plan,
            objective=objective,
            bound=record.bound,
            bed_duals=record.bed_duals,
            suggested_day=record.suggested_day,
            effort=length if effort else None,
            seed=hash((context.settings.seed, stream, turn)) % 2**32,
            report=lambda plan: _hand_in(context, plan),
        )
        with improver.blamed():
            limit = budget if effort else budget.at_most(length / EFFORT_PER_SECOND)
            improver.plugin.improve(context.problem, request, limit)
        left -= length
        yield length
        length *= GROWTH


def _hand_in(context: Context, given: Plan) -> None:
    problem, improver = context.problem, context.plugins.improver
    try:
        plan = tuple(as_patients(problem, patients) for patients in given)
        if len(plan) != len(problem.day):
            raise ValueError(f"it has {len(plan)} lists for {len(problem.day)} blocks")
    except (ValueError, TypeError) as error:
        raise improver.fault(f"returned an illegal schedule: {error}") from None
    if broken := context.record.offer(plan):
        raise improver.fault(f"returned an illegal schedule: {broken[0]}")
