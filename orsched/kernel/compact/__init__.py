"""The paper's compact MILP. It reads the rules from the instance, so it can check column generation."""

import math
from collections.abc import Callable

from orsched.kernel.compact.building import OutOfBudgetError
from orsched.kernel.compact.model import CompactModel
from orsched.plugin_api import Budget, Mip, MipSolution, Plan, Problem


def solve_compact(
    problem: Problem,
    solve: Callable[[Mip], MipSolution],
    budget: Budget,
    *,
    unit: float,
    start: Plan | None,
    node_limit: int | None,
    gap: float,
    report: Callable[[Plan, float], None],
) -> tuple[Plan | None, float]:
    """The best plan that the solver found, and a proven bound (inf: none; -inf: there is no plan).

    The solver gets priorities in this `unit`, as its tolerances are absolute.
    """
    try:
        model = CompactModel(problem, budget, unit)
    except OutOfBudgetError:
        return None, math.inf
    if not any(model.assigned):  # nobody can be operated on, and solvers differ on empty models
        possible = not problem.min_busy and not problem.mandatory.any()
        return (((),) * len(problem.instance.blocks), 0.0) if possible else (None, -math.inf)
    mip = model.builder.build(
        start=None if start is None else model.values(start),
        node_limit=node_limit,
        gap=gap,
        report=lambda values, bound: report(model.plan(values), bound * unit),
    )
    solution = solve(mip)
    return None if solution.values is None else model.plan(solution.values), solution.bound * unit
