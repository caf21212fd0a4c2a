"""Runs an outside solver on orsched's problem, from the greedy schedule that orsched starts from."""

import math
import threading
import time
from collections.abc import Callable
from contextlib import closing
from typing import Any

import orsched
from orsched.kernel.plans import plan_value
from orsched.kernel.run.result import result_of  # no public call turns a plan and a bound into a schedule
from orsched.plugin_api import Budget, Column, Plan, Problem
from orsched.registry import choose

Trace = list[tuple[float, float | None, float | None]]  # seconds, objective, bound
Report = Callable[[Plan | None, float], None]  # a plan, if there is a new one, and a proven bound
Solver = Callable[[Problem, Plan | None, Callable[[], float], Report], None]  # as `cpsat.solve`


class Opening:
    """An initial plugin that keeps the problem and the greedy plan, and ends the run there."""

    def __init__(self) -> None:
        self.done = threading.Event()

    def columns(self, problem: Problem, budget: Budget) -> list[Column]:
        with closing(choose("initial", "greedy")) as greedy:
            columns = list(greedy.plugin.columns(problem, budget))
        first = {column.block: column.patients for column in reversed(columns)}
        self.problem, self.plan = problem, tuple(first.get(block, ()) for block in range(len(problem.day)))
        self.done.set()
        return columns


def solve_with(
    solver: Solver, instance: orsched.Instance, options: dict[str, Any], trace: Trace
) -> orsched.Schedule:
    """The caller checks the schedule against the rules."""
    began, budget, opening = time.monotonic(), Budget().at_most(options["time_limit"]), Opening()
    # These plugins load no compiled code, which would be charged to the peer.
    greedy = orsched.solve(
        instance, **options, initial=opening, improver="none", pricer="python", cancel=opening.done
    )
    if not opening.done.is_set():  # settled, or out of time, before any search
        return greedy
    problem = opening.problem
    best: Plan | None = None
    objective, bound = -math.inf, math.inf

    def report(plan: Plan | None, proven: float) -> None:
        nonlocal best, objective, bound
        if plan is not None and (value := plan_value(problem, plan)) > objective:
            best, objective = plan, value
        bound = min(bound, proven)
        if bound < objective - 1e-6:
            raise RuntimeError(f"The peer's bound {bound} is below a schedule worth {objective}")
        known = (number if math.isfinite(number) else None for number in (objective, bound))
        trace.append((time.monotonic() - began, *known))

    report(opening.plan if greedy.objective else None, math.fsum(problem.priority))
    solver(problem, best, budget.seconds_left, report)
    return result_of(problem, greedy.settings, best, bound)
