"""The paper's compact MILP. It reads the rules from the instance, so it can check column generation."""

import math

from orsched.kernel.compact.building import OutOfBudgetError
from orsched.kernel.compact.model import CompactModel
from orsched.kernel.state.context import Context
from orsched.kernel.state.steps import Steps
from orsched.model.errors import SolverFailureError
from orsched.plugin_api import Floats

NODES_PER_EFFORT = 20


def solve_compact(context: Context) -> Steps[None]:
    problem, incumbent, master = context.problem, context.incumbent, context.plugins.master
    context.journal.enter("compact MILP")
    # A solver tells its bound when it returns, so it must return before the deadline does.
    budget = context.budget.at_most(0.97 * context.budget.seconds_left())
    try:
        demands = context.demands
        model = CompactModel(problem, budget, context.scale, demands.costs, context.tariff, demands.spare)
    except OutOfBudgetError:
        return
    if not any(model.assigned):  # nobody can be operated on, and solvers differ on empty models
        incumbent.prove(-math.inf if problem.min_busy or problem.mandatory.any() else 0.0)
        return

    def report(values: Floats | None, bound: float) -> None:
        if values is not None and (broken := incumbent.offer(model.plan(values))):
            if context.plugins.shipped_solvers:
                raise SolverFailureError(f"The master {master.name!r} gave a schedule that breaks a rule")
            raise master.fault(f"returned an illegal schedule: {broken[0]}")
        incumbent.prove(bound * context.scale)

    start = None if incumbent.plan is None else model.values(incumbent.plan)
    nodes = context.settings.effort and NODES_PER_EFFORT * context.settings.effort
    mip = model.builder.build(start=start, node_limit=nodes, gap=context.settings.gap, report=report)
    solution = context.solve_mip(mip, budget)
    with master.blamed():
        report(solution.values, solution.bound)
    yield 0.0
