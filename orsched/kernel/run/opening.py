"""The first schedule: an earlier one if there is any, and the initial plugin's columns."""

from collections.abc import Sequence

from orsched.kernel.filling import what_holds
from orsched.kernel.plans import as_patients, plan_columns
from orsched.kernel.state.context import Context
from orsched.plugin_api import Column, Plan, Problem


def offer_known(context: Context, known: Sequence[Plan]) -> list[Column]:
    """Offer the empty plan, and what holds of each known one. Returns the first one's columns."""
    problem, hints = context.problem, context.hints
    context.incumbent.offer(hints.partial_plan)
    plans = [what_holds(problem, plan_columns(plan)) for plan in known if any(plan)]
    for plan in plans:
        context.incumbent.offer(plan)
    hints.partial_plan = next(iter(plans), hints.partial_plan)
    return plan_columns(hints.partial_plan)


def initial_columns(context: Context) -> list[Column]:
    problem, incumbent, initial = context.problem, context.incumbent, context.plugins.initial
    columns = []
    with initial.blamed():
        for given in initial.plugin.columns(problem, context.budget):
            try:
                columns.append(_legal(problem, given) if problem.basic else _mended(problem, given))
            except (ValueError, TypeError) as error:
                raise initial.fault(f"returned an illegal column {given}: {error}") from None
    plan = what_holds(problem, columns)
    if not any(context.hints.partial_plan):
        context.hints.partial_plan = plan
    incumbent.offer(plan)
    return [column for column in columns if column.patients]


def _well_formed(problem: Problem, column: object) -> tuple[int, tuple[int, ...]]:
    if not isinstance(column, Column):
        raise TypeError("it is not a Column")
    if not 0 <= column.block < len(problem.day):
        raise ValueError("it names a block that does not exist")
    return int(column.block), as_patients(problem, column.patients)


def _mended(problem: Problem, column: object) -> Column:
    """What fits of a column from a plugin that may know only the basic rules."""
    block, patients = _well_formed(problem, column)
    kept = list(problem.cases.in_order(p for p in patients if problem.eligible[block, p]))
    while not problem.fits(block, kept):
        kept.pop()
    return _legal(problem, Column(block, tuple(kept)))


def _legal(problem: Problem, column: object) -> Column:
    block, patients = _well_formed(problem, column)
    if not problem.eligible[block, list(patients)].all():
        raise ValueError("it names a patient who is not eligible for the block")
    if (minutes := problem.cases.minutes(patients)) > problem.minutes[block]:
        raise ValueError(f"it takes {minutes} minutes and the block has {problem.minutes[block]}")
    if patients and problem.pools_with(patients).isdisjoint(problem.block_pools[block]):
        raise ValueError("its patients are not in one pool")
    return Column(block, patients)
