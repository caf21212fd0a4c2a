"""Runs the plugins that build schedules on their own, so that no proof can cover for them."""

import math

from orsched.demands import demands_of
from orsched.kernel.filling import what_holds
from orsched.kernel.plans import plan_value
from orsched.kernel.problem import build_problem
from orsched.plugin_api import Budget, Search
from orsched_plugins.improvers.anneal import Annealer
from orsched_plugins.initial.greedy import Greedy


def problem_of(week, **options):
    return build_problem(week, demands_of(week, {"policy": "open", **options}))


def greedy_plan(problem):
    return what_holds(problem, Greedy().columns(problem, Budget()))


def annealed(problem, start=None, effort=1):
    """The best plan of one turn. A `start` must be legal."""
    best = [start, -math.inf if start is None else plan_value(problem, start)]

    def report(plan):
        if (value := plan_value(problem, plan)) > best[1]:
            best[:] = plan, value

    search = Search(
        start=start or ((),) * len(problem.day),
        objective=start and best[1],
        bound=math.inf,
        bed_duals=None,
        ward_plan=None,
        effort=effort,
        seed=1,
        best=lambda: tuple(best),
        report=report,
    )
    Annealer().improve(problem, search, Budget())
    return best[0]
