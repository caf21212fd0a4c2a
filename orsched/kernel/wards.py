"""Bounds and cuts from one ward at a time: who is operated on which day, within the beds, rooms aside."""

import math
from collections import defaultdict

import numpy as np
from attrs import frozen

from orsched.kernel.context import Context, Steps
from orsched.kernel.master import Relaxed, RestrictedMaster
from orsched.kernel.rows import Cut
from orsched.plugin_api import Bools, Floats, Ints, MipBuilder, Problem

NODE_LIMIT = 200
MAX_CHOICES = 30_000  # a larger ward problem would not end in time to help


@frozen(eq=False)
class WardPlan:
    bound: float
    days: dict[int, int]
    effort: float


def possible_days(problem: Problem) -> Bools:
    """[day, patient]"""
    possible = np.zeros((problem.instance.days, len(problem.priority)), dtype=np.bool_)
    for block, day in enumerate(problem.day):
        possible[day] |= problem.eligible[block]
    return possible


def best_ward_plan(context: Context, ward: int, patients: Ints, gain: Floats, possible: Bools) -> WardPlan:
    """Maximise the sum of `gain[day, k]` over the ward's patients. The bound is inf if nothing is proven."""
    problem = context.problem
    wanted = possible & ((gain > 0) | problem.mandatory[patients])
    choices = list(zip(*(axis.tolist() for axis in np.nonzero(wanted)), strict=True))
    if not choices or len(choices) > MAX_CHOICES:
        return WardPlan(math.inf if choices else 0.0, {}, 0.0)
    builder, by_patient, by_night = MipBuilder(), defaultdict(list), defaultdict(list)
    for day, k in choices:
        term = builder.variable(gain[day, k]), 1.0
        by_patient[k].append(term)
        for night in range(day, min(problem.instance.days, day + problem.los[patients[k]])):
            by_night[night].append(term)
    for k, terms in by_patient.items():
        builder.row(terms, 1 if problem.mandatory[patients[k]] else -math.inf, 1)
    for night, terms in by_night.items():
        builder.row(terms, upper=problem.free_beds[ward, night])
    solution = context.solve_mip(builder.build(node_limit=NODE_LIMIT))
    taken = [] if solution.values is None else np.flatnonzero(solution.values > 0.5)
    days = {int(patients[choices[j][1]]): choices[j][0] for j in taken}
    return WardPlan(solution.bound, days, 0.1 + len(choices) / 500)


def ward_bound(context: Context) -> Steps[None]:
    """Prove the sum of the wards' optima, and suggest their plans to the improver."""
    problem, record = context.problem, context.record
    possible = possible_days(problem)
    worth = np.where(possible.any(axis=0), problem.priority / record.scale, 0.0)
    bound = float(worth.sum())
    # -2 marks a patient whose day no ward constrains.
    suggested = np.where(problem.ward < 0, -2, -1)
    for ward in range(len(problem.free_beds)):
        if context.budget.expired():
            return
        patients = np.flatnonzero(problem.ward == ward)
        gain = np.broadcast_to(worth[patients], (len(possible), len(patients)))
        plan = best_ward_plan(context, ward, patients, gain, possible[:, patients])
        bound -= max(0.0, worth[patients].sum() - plan.bound)
        suggested[list(plan.days)] = list(plan.days.values())
        record.prove(bound * record.scale)
        yield plan.effort
    record.suggested_day = suggested


def add_ward_cuts(master: RestrictedMaster, relaxed: Relaxed) -> Steps[int]:
    """Cut off a master solution that gets more from a ward than any whole-patient plan of it can.

    Patients are valued as the master values them before beds: their priority, less what their place in a
    block costs. That equals their own dual plus their beds' wherever the master operates on them.
    """
    context, problem = master.context, master.context.problem
    possible, rows = possible_days(problem), master.rows
    share = np.zeros(possible.shape)
    for variable, x in relaxed.used:
        if variable.patients:
            share[master.slots[variable.slot].day, list(variable.patients)] += x
    value = np.maximum(0.0, rows.bed_cost(relaxed.duals) + rows.part(relaxed.duals, rows.patients))
    added = 0
    for ward in range(len(problem.free_beds)):
        patients = np.flatnonzero(problem.ward == ward)
        own = share[:, patients]
        if context.budget.expired() or np.all(np.abs(own - np.round(own)) < 1e-6):
            continue
        gain = value[:, patients] * possible[:, patients]
        plan = best_ward_plan(context, ward, patients, gain, possible[:, patients])
        if -math.inf < plan.bound < (gain * own).sum() - 1e-4:
            master.add_cut(Cut(patients, gain, plan.bound + 1e-7))
            added += 1
        yield plan.effort
    return added
