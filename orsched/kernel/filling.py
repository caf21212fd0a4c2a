"""Builds plans that break no limit out of ones that may."""

from collections.abc import Iterable

import numpy as np

from orsched.kernel.plans import booked, plan_columns
from orsched.plugin_api import Column, Draft, Plan, Problem

# How many waiting patients are tried in each block.
PATIENCE = 30


def _draft_of(problem: Problem, columns: Iterable[Column]) -> Draft:
    draft = Draft(problem)
    for column in columns:
        if not draft.lists[column.block]:
            for patient in column.patients:
                draft.add(patient, column.block)
    return draft


def what_holds(problem: Problem, columns: Iterable[Column]) -> Plan:
    """As much of the columns as fits together, earlier ones first."""
    return _draft_of(problem, columns).plan()


def topped_up(problem: Problem, plan: Plan) -> Plan:
    """What holds of the plan, with waiting patients added where they plainly fit, by priority."""
    draft = _draft_of(problem, plan_columns(plan))
    waiting = ~booked(problem, draft.plan())
    by_priority = np.argsort(-problem.priority, kind="stable")
    for block, own in enumerate(draft.lists):
        for patient in by_priority[(waiting & problem.eligible[block])[by_priority]][:PATIENCE].tolist():
            draft.add(patient, block)
        waiting[own] = False
    return draft.plan()
