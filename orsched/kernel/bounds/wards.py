"""Bounds and cuts from one ward at a time: who is operated on which day, within the beds, rooms aside."""

import math
from collections import defaultdict

import numpy as np

from orsched.kernel.colgen.master import MasterSolution, RestrictedMaster
from orsched.kernel.colgen.rows import Cut
from orsched.kernel.state.context import Context
from orsched.kernel.state.steps import Steps
from orsched.kernel.worth import worst_loss
from orsched.plugin_api import Bools, Floats, Ints, MipBuilder, Problem

NODE_LIMIT = 200
MAX_CHOICES = 10_000  # a larger ward problem would not end in time to help
MAX_CHOICES_BY_CHANCE = 100  # in hundredths it is a slow knapsack, and hardly tighter than its LP
VIOLATED = 1e-4


def _beds(problem: Problem, patient: int, day: int) -> list[tuple[int, int]]:
    """The rows of `problem.stocks` in which surgery on this day takes a bed, in any ward, and how much."""
    return [use for use in problem.stocks.taken(patient, day) if problem.stocks.bed_rows[use[0]]]


def _worth_trying(problem: Problem, patients: Ints, gain: Floats, possible: Bools) -> Bools:
    """[day, k]: drops a choice if more patients with the very same stay gain as much as a plan could hold."""
    kept, mandatory = possible & (gain > 0), problem.mandatory[patients]
    alike = defaultdict(list)
    for k, patient in enumerate(patients.tolist()):
        own = problem.instance.patients[patient]
        alike[own.stays, *map(own.chances_during, own.stays)].append(k)
    for group in map(np.array, alike.values()):
        days = np.flatnonzero(possible[:, group].any(axis=1)).tolist()
        stays = [_beds(problem, int(patients[group[0]]), day) for day in days]
        if not all(stays):  # nights before day 0 take no bed, so any number of them can go in
            continue
        # Each takes a bed on their first night, so no plan holds more of them. A better one can stand in.
        places = sum(int(problem.stocks.capacity[row]) // amount for row, amount in {s[0] for s in stays})
        for day in days if len(group) > places else ():
            rivals = group[kept[day, group] & ~mandatory[group]]
            kept[day, rivals[np.argsort(-gain[day, rivals], kind="stable")[places:]]] = False
    return kept | (possible & mandatory)


def ward_cut(context: Context, ward: int, gain: Floats, plan: Ints | None = None) -> Steps[Cut]:
    """The most that any plan of the ward gets of `gain[day, patient]`; inf if nothing is proven.

    No gain may be negative. The days of the best plan are written to `plan`.
    """
    problem = context.problem
    patients = np.flatnonzero(problem.ward == ward)
    possible = problem.possible_days[:, patients]
    gain = gain[:, patients] * possible
    choices = np.argwhere(_worth_trying(problem, patients, gain, possible)).tolist()
    most = MAX_CHOICES if problem.stocks.limits[ward].unit == 1 else MAX_CHOICES_BY_CHANCE
    if not choices or len(choices) > most:
        return Cut(patients, gain, math.inf if choices else 0.0)
    builder, by_patient, by_bed = MipBuilder(), defaultdict(list), defaultdict(list)
    for day, k in choices:
        variable = builder.variable(gain[day, k])
        by_patient[k].append((variable, 1.0))
        for row, amount in _beds(problem, int(patients[k]), day):
            by_bed[row].append((variable, float(amount)))
    for k, terms in by_patient.items():
        builder.row(terms, 1 if problem.mandatory[patients[k]] else -math.inf, 1)
    for row, terms in by_bed.items():
        builder.row(terms, upper=problem.stocks.capacity[row])
    solution = context.solve_mip(builder.build(node_limit=NODE_LIMIT), context.share_of_budget(1 / 8))
    if plan is not None and solution.values is not None:
        for day, k in (choices[j] for j in np.flatnonzero(solution.values > 0.5)):
            plan[patients[k]] = day
    yield 0.1 + len(choices) / 500
    return Cut(patients, gain, solution.bound)


def ward_bound(context: Context) -> Steps[list[Cut]]:
    """Prove the sum of the wards' optima, as if blocks were free. Returns each as a row for the master."""
    problem, incumbent = context.problem, context.incumbent
    # A cut has no negative weight. Who may wait is spared a loss, and who may not has it made up in advance.
    advance = worst_loss(problem) * problem.mandatory
    worth = problem.possible_days * ((problem.worth + advance).clip(0) / context.scale)
    plan = np.full(len(problem.priority), -1)
    bound, cuts = float(worth.max(axis=0).sum() - advance.sum() / context.scale), []
    for ward in range(len(problem.free_beds)):
        cut = yield from ward_cut(context, ward, worth, plan)
        if (lost := cut.weight.max(axis=0).sum() - cut.limit) > 0:
            bound -= lost
            cuts.append(cut)
            incumbent.prove(bound * context.scale)
        if context.budget.expired():
            break
    context.hints.ward_plan = plan
    return cuts


def day_shares(master: RestrictedMaster, solution: MasterSolution) -> Floats:
    """[day, patient]: how much of each patient the master operates on each day."""
    share = np.zeros((master.context.problem.instance.days, len(master.rows.patients)))
    for variable, x in solution.used:
        if variable.patients:
            share[master.shifts[variable.shift].day, list(variable.patients)] += x
    return share


def add_ward_cuts(master: RestrictedMaster, solution: MasterSolution) -> Steps[int]:
    """Cut off a master solution that gets more from a ward than any whole-patient plan of it can.

    Patients are valued as the master values them before beds: their worth, less what their place in a
    block costs. That equals their own dual plus their beds' wherever the master operates on them.
    """
    context, rows = master.context, master.rows
    share, beds = day_shares(master, solution), context.problem.stocks.bed_rows
    value = np.maximum(0.0, rows.day_cost(solution.duals, beds) + rows.part(solution.duals, rows.patients))
    split = (np.abs(share - np.round(share)) > 1e-6).any(axis=0)
    added = 0
    for ward in np.unique(context.problem.ward[split & (context.problem.ward >= 0)]).tolist():
        if context.budget.expired():
            break
        cut = yield from ward_cut(context, ward, value)
        if -math.inf < cut.limit < (cut.weight * share[:, cut.patients]).sum() - VIOLATED:
            master.add_cut(cut)
            added += 1
    return added
