"""Between plans, which go by position, and schedules, which go by id."""

import math
import operator
from collections.abc import Iterable, Iterator, Sequence

from orsched.model.instance import Instance
from orsched.model.schedule import Schedule, ScheduledBlock, lay_out
from orsched.plugin_api import Column, Draft, Plan, Problem


def plan_value(problem: Problem, plan: Plan) -> float:
    return math.fsum(problem.priority[[patient for patients in plan for patient in patients]])


def plan_blocks(problem: Problem, plan: Plan) -> tuple[ScheduledBlock, ...]:
    instance = problem.instance
    return tuple(
        lay_out(instance, block, [instance.patients[p] for p in patients])
        for block, patients in zip(instance.blocks, plan, strict=True)
        if patients
    )


def columns_of(instance: Instance, schedule: Schedule) -> Iterator[Column]:
    """The schedule's lists in its own order, without the blocks and patients that the instance lacks."""
    index = instance.patient_index
    for entry in schedule.blocks:
        if entry.key in instance.block_index:
            patients = tuple(index[s.patient] for s in entry.surgeries if s.patient in index)
            yield Column(instance.block_index[entry.key], patients)


def plan_of(instance: Instance, schedule: Schedule) -> Plan:
    """The schedule by position, whether or not it keeps the rules."""
    lists = {column.block: column.patients for column in columns_of(instance, schedule)}
    return tuple(lists.get(block, ()) for block in range(len(instance.blocks)))


def plan_of_columns(problem: Problem, columns: Iterable[Column]) -> Plan:
    """As much of the columns as fits together, earlier ones first."""
    draft = Draft(problem)
    for column in columns:
        if not draft.lists[column.block]:
            for patient in column.patients:
                draft.add(patient, column.block)
    return draft.plan()


def what_still_holds(problem: Problem, schedule: Schedule) -> Plan:
    """The part of an earlier schedule that this problem allows."""
    return plan_of_columns(problem, columns_of(problem.instance, schedule))


def as_patients(problem: Problem, patients: Sequence[int]) -> tuple[int, ...]:
    """A plugin's list as plain integers. Raises ValueError unless it names distinct patients."""
    result = tuple(map(operator.index, patients))
    if result and not 0 <= min(result) <= max(result) < len(problem.priority):
        raise ValueError("it names a patient who does not exist")
    if len(set(result)) < len(result):
        raise ValueError("it names a patient twice")
    return result
