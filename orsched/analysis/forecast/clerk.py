"""Booking by due date, as a clerk does: the yardstick for the aims."""

import math

from orsched.demands import demands_under
from orsched.kernel.filling import in_order
from orsched.kernel.plans import plan_blocks
from orsched.kernel.problem import build_problem
from orsched.model.findings import with_findings
from orsched.model.instance import Instance
from orsched.model.rules import broken_rules
from orsched.model.schedule import Schedule
from orsched.run_options import RunOptions


def by_due_date(week: Instance, options: RunOptions) -> Schedule:
    """Each patient in turn gets the first session with room. It is `unknown` if that breaks a rule."""

    def turn(k: int) -> tuple[float, ...]:
        p = week.patients[k]
        due = math.inf if p.due_day is None else p.due_day
        return p.pin is None, not p.mandatory, due, p.urgency or math.inf, -(p.waited or 0)

    demands = demands_under(week, options)
    problem = build_problem(week, demands)
    blocks = plan_blocks(problem, in_order(problem, sorted(range(len(week.patients)), key=turn)))
    if broken_rules(week, blocks, demands):
        return Schedule(status="unknown", settings=options.settings, blocks=())
    return with_findings(week, Schedule(status="feasible", settings=options.settings, blocks=blocks))
