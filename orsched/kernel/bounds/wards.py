"""Bounds and cuts from one ward at a time: who is operated on which day, within the beds, rooms aside."""

import math
from collections import defaultdict

import numpy as np

from orsched.kernel.colgen.master import Relaxed, RestrictedMaster
from orsched.kernel.colgen.rows import Cut
from orsched.kernel.state.context import Context, Steps
from orsched.plugin_api import Bools, Floats, Ints, MipBuilder, Problem

NODE_LIMIT = 200
MAX_CHOICES = 10_000  # a larger ward problem would not end in time to help
VIOLATED = 1e-4


def possible_days(problem: Problem) -> Bools:
    """[day, patient]"""
    possible = np.zeros((problem.instance.days, len(problem.priority)), dtype=np.bool_)
    for block, day in enumerate(problem.day):
        possible[day] |= problem.eligible[block]
    return possible


def _worth_trying(problem: Problem, ward: int, patients: Ints, gain: Floats, possible: Bools) -> Bools:
    """[day, k]: drops a choice if more patients with the same stay gain as much as the ward could hold."""
    wanted = possible & (gain > 0)
    places, los = int(problem.free_beds[ward].sum()), problem.los[patients]
    if len(patients) > places:  # no plan has more patients than that, so one of the better ones is free
        for day in range(len(wanted)):
            for stay in np.unique(los):
                rivals = np.flatnonzero(wanted[day] & (los == stay) & ~problem.mandatory[patients])
                wanted[day, rivals[np.argsort(-gain[day, rivals], kind="stable")[places:]]] = False
    return wanted | (possible & problem.mandatory[patients])


def ward_cut(
    context: Context, ward: int, gain: Floats, possible: Bools, plan: Ints | None = None
) -> Steps[Cut]:
    """The most that any plan of the ward gets of `gain[day, patient]`; inf if nothing is proven.

    The days of the best plan are written to `plan`.
    """
    problem = context.problem
    patients = np.flatnonzero(problem.ward == ward)
    gain = gain[:, patients] * possible[:, patients]
    choices = np.argwhere(_worth_trying(problem, ward, patients, gain, possible[:, patients])).tolist()
    if not choices or len(choices) > MAX_CHOICES:
        return Cut(patients, gain, math.inf if choices else 0.0)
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
    solution = context.solve_mip(builder.build(node_limit=NODE_LIMIT), context.share_of_budget(1 / 8))
    if plan is not None and solution.values is not None:
        for day, k in (choices[j] for j in np.flatnonzero(solution.values > 0.5)):
            plan[patients[k]] = day
    yield 0.1 + len(choices) / 500
    return Cut(patients, gain, solution.bound)


def ward_bound(context: Context) -> Steps[list[Cut]]:
    """Prove the sum of the wards' optima. Returns each as a row for the master."""
    problem, record = context.problem, context.record
    possible = possible_days(problem)
    worth = possible * (problem.priority / record.scale)
    plan = np.full(len(problem.priority), -1)
    bound, cuts = float(worth.max(axis=0).sum()), []
    for ward in range(len(problem.free_beds)):
        cut = yield from ward_cut(context, ward, worth, possible, plan)
        if (lost := cut.weight.max(axis=0).sum() - cut.limit) > 0:
            bound -= lost
            cuts.append(cut)
            record.prove(bound * record.scale)
        if context.budget.expired():
            break
    record.ward_plan = plan
    return cuts


def day_shares(master: RestrictedMaster, relaxed: Relaxed) -> Floats:
    """[day, patient]: how much of each patient the master operates on each day."""
    share = np.zeros((master.context.problem.instance.days, len(master.priority)))
    for variable, x in relaxed.used:
        if variable.patients:
            share[master.shifts[variable.shift].day, list(variable.patients)] += x
    return share


def add_ward_cuts(master: RestrictedMaster, relaxed: Relaxed) -> Steps[int]:
    """Cut off a master solution that gets more from a ward than any whole-patient plan of it can.

    Patients are valued as the master values them before beds: their priority, less what their place in a
    block costs. That equals their own dual plus their beds' wherever the master operates on them.
    """
    context, rows = master.context, master.rows
    possible, share = possible_days(context.problem), day_shares(master, relaxed)
    value = np.maximum(0.0, rows.bed_cost(relaxed.duals) + rows.part(relaxed.duals, rows.patients))
    split = (np.abs(share - np.round(share)) > 1e-6).any(axis=0)
    added = 0
    for ward in np.unique(context.problem.ward[split & (context.problem.ward >= 0)]).tolist():
        if context.budget.expired():
            break
        cut = yield from ward_cut(context, ward, value, possible)
        if -math.inf < cut.limit < (cut.weight * share[:, cut.patients]).sum() - VIOLATED:
            master.add_cut(cut)
            added += 1
    return added
