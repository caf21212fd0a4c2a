"""Between plans, which go by position, and schedules, which go by id."""

import math
import operator
from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from orsched.model.instance import Instance
from orsched.model.schedule import Schedule, ScheduledBlock, lay_out
from orsched.plugin_api import Bools, Column, Floats, Plan, Problem


def plan_value(problem: Problem, plan: Plan) -> float:
    worths, costs = plan_terms(problem, plan, problem.worth)
    return math.fsum([*worths.tolist(), *(-costs).tolist()])


def plan_terms(problem: Problem, plan: Plan, by_day: Floats) -> tuple[Floats, Floats]:
    """`by_day[day, patient]` for each who is booked, and the cost of each block that holds a case."""
    sizes = np.fromiter(map(len, plan), dtype=np.int64, count=len(plan))
    patients = np.fromiter(chain.from_iterable(plan), dtype=np.int64)
    return by_day[np.repeat(problem.day, sizes), patients], problem.block_cost[sizes > 0]


def booked(problem: Problem, plan: Plan) -> Bools:
    """By patient."""
    flags = np.zeros(len(problem.priority), dtype=np.bool_)
    flags[[patient for patients in plan for patient in patients]] = True
    return flags


def operated_in(problem: Problem, plan: Plan) -> list[tuple[int, int]]:
    """Each patient with their day."""
    return [(patient, day) for day, own in zip(problem.day.tolist(), plan, strict=True) for patient in own]


def about_booked(problem: Problem) -> float:
    """About how many patients a plan with full blocks holds."""
    needs = problem.cases.duration[problem.possible_days.any(axis=0)] + problem.least_turnover
    return min(len(needs), float(problem.minutes.sum() * len(needs) / max(1, needs.sum())))


def plan_columns(plan: Plan) -> list[Column]:
    return [Column(block, patients) for block, patients in enumerate(plan) if patients]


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


def as_patients(problem: Problem, patients: Sequence[int]) -> tuple[int, ...]:
    """A plugin's list as plain integers. Raises ValueError unless it names distinct patients."""
    result = tuple(map(operator.index, patients))
    if result and not 0 <= min(result) <= max(result) < len(problem.priority):
        raise ValueError("it names a patient who does not exist")
    if len(set(result)) < len(result):
        raise ValueError("it names a patient twice")
    return result
