"""The first schedule: an earlier one if there is any, and the initial plugin's columns."""

from orsched.kernel.plans import as_patients, plan_of_columns, what_still_holds
from orsched.kernel.state.context import Context
from orsched.model.schedule import Schedule
from orsched.plugin_api import Column, Problem


def offer_earlier(context: Context, earlier: Schedule | None) -> list[Column]:
    """Offer the empty plan, and what holds of the earlier schedule. Returns the latter's columns."""
    record = context.record
    if earlier is not None:
        record.partial_plan = what_still_holds(context.problem, earlier)
    record.offer(record.partial_plan)
    return [Column(block, patients) for block, patients in enumerate(record.partial_plan) if patients]


def initial_columns(context: Context) -> list[Column]:
    problem, record, initial = context.problem, context.record, context.plugins.initial
    columns = []
    with initial.blamed():
        for given in initial.plugin.columns(problem, context.budget):
            try:
                columns.append(_legal(problem, given))
            except (ValueError, TypeError) as error:
                raise initial.fault(f"returned an illegal column {given}: {error}") from None
    plan = plan_of_columns(problem, columns)
    if not any(record.partial_plan):
        record.partial_plan = plan
    record.offer(plan)
    return [column for column in columns if column.patients]


def _legal(problem: Problem, column: object) -> Column:
    if not isinstance(column, Column):
        raise TypeError("it is not a Column")
    if not 0 <= column.block < len(problem.day):
        raise ValueError("it names a block that does not exist")
    block, patients = int(column.block), as_patients(problem, column.patients)
    if not problem.eligible[block, list(patients)].all():
        raise ValueError("it names a patient who is not eligible for the block")
    if (minutes := problem.cases.minutes(patients)) > problem.minutes[block]:
        raise ValueError(f"it takes {minutes} minutes and the block has {problem.minutes[block]}")
    pools = (problem.pools[pool] for pool in problem.block_pools[block])
    if patients and not any((p.take(p.searchsorted(patients), mode="clip") == patients).all() for p in pools):
        raise ValueError("its patients are not in one pool")
    return Column(block, patients)
