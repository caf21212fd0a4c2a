"""Small things done to a plan: who is in it, its columns, and filling its free time."""

import numpy as np

from orsched.plugin_api import Bools, Column, Draft, Plan, Problem

# How many waiting patients are tried in each block.
PATIENCE = 30


def booked(problem: Problem, plan: Plan) -> Bools:
    """By patient."""
    flags = np.zeros(len(problem.priority), dtype=np.bool_)
    flags[[patient for patients in plan for patient in patients]] = True
    return flags


def columns_of(plan: Plan) -> list[Column]:
    return [Column(block, patients) for block, patients in enumerate(plan) if patients]


def topped_up(problem: Problem, plan: Plan) -> Plan:
    """What holds of the plan, with waiting patients added where they plainly fit, by priority."""
    draft = Draft(problem)
    for block, patients in enumerate(plan):
        for patient in patients:
            draft.add(patient, block)
    waiting = ~booked(problem, draft.plan())
    by_priority = np.argsort(-problem.priority, kind="stable")
    for block, own in enumerate(draft.lists):
        for patient in by_priority[(waiting & problem.eligible[block])[by_priority]][:PATIENCE].tolist():
            draft.add(patient, block)
        waiting[own] = False
    return draft.plan()
