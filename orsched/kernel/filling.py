"""Builds plans that break no limit out of ones that may."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from orsched.kernel.crowding import CautiousDraft
from orsched.kernel.plans import booked, plan_columns
from orsched.plugin_api import Column, Draft, Ints, Plan, Problem

# How many waiting patients are tried in each block.
PATIENCE = 30


def _draft_of(problem: Problem, columns: Iterable[Column]) -> Draft:
    draft = Draft(problem) if problem.max_overflow is None else CautiousDraft(problem)
    for column in columns:
        if not draft.lists[column.block]:
            for patient in column.patients:
                draft.add(patient, column.block)
    return draft


def what_holds(problem: Problem, columns: Iterable[Column]) -> Plan:
    """As much of the columns as fits together, earlier ones first."""
    return _draft_of(problem, columns).plan()


def in_order(problem: Problem, patients: Iterable[int]) -> Plan:
    """Each patient goes into the first block that has room for them, whatever they are worth."""
    draft, blocks = _draft_of(problem, ()), problem.instance.blocks
    by_time = np.array(sorted(range(len(blocks)), key=lambda b: (blocks[b].cost > 0, blocks[b].span)), int)
    for patient in patients:
        any(draft.add(patient, block) for block in by_time[problem.eligible[by_time, patient]].tolist())
    return draft.plan()


def topped_up(problem: Problem, plan: Plan) -> Plan:
    """What holds of the plan, with waiting patients added where they plainly fit and pay, by worth."""

    @lru_cache(1)
    def by_worth(day: int) -> Ints:
        order = np.argsort(-problem.worth[day], kind="stable")
        wanted: Ints = order[((problem.worth[day] >= 0) | problem.mandatory)[order]]
        return wanted

    draft = _draft_of(problem, plan_columns(plan))
    waiting = ~booked(problem, draft.plan())
    days = problem.day * (problem.worth != problem.worth[0]).any()  # if days are alike, one order serves all
    still_to_pay = problem.block_cost * [not own for own in draft.lists]
    for block in np.lexsort((days, still_to_pay > 0)).tolist():
        queue = by_worth(days[block])
        for patient in queue[(waiting & problem.eligible[block])[queue]][:PATIENCE].tolist():
            draft.add(patient, block)
        if still_to_pay[block]:
            draft.close_if_at_a_loss(block)
        waiting[draft.lists[block]] = False
    return draft.plan()
