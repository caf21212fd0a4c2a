"""The paper's first phase: hand each block to one surgeon and fill it from their list by worth."""

from collections.abc import Iterator
from functools import lru_cache, partial

import numpy as np

from orsched.plugin_api import Budget, Column, Draft, Ints, Problem

# How many patients who don't fit are passed over before a block is closed.
PATIENCE = 60


def _most_pressing(problem: Problem, day: int) -> Ints:
    """Those worth operating on that day, by their worth and what they lose by waiting to the last day."""
    worth = problem.worth[day]
    order = np.argsort(problem.worth[-1] - 2 * worth, kind="stable")
    wanted: Ints = order[((worth >= 0) | problem.mandatory)[order]]
    return wanted


class Greedy:
    def columns(self, problem: Problem, budget: Budget) -> Iterator[Column]:
        draft = Draft(problem)
        surgeon = problem.cases.surgeon
        pressing = lru_cache(1)(partial(_most_pressing, problem))
        days = problem.day * bool(problem.worth.strides[0])  # one order serves days that share their worths
        waiting = np.ones(len(problem.priority), dtype=np.bool_)
        to_pay = problem.block_cost.copy()
        for patient in pressing(0)[problem.mandatory[pressing(0)]].tolist():
            if budget.expired():
                break
            blocks = np.flatnonzero(problem.eligible[:, patient])
            loss = to_pay[blocks] - problem.worth[problem.day[blocks], patient]
            for block in blocks[np.argsort(loss, kind="stable")].tolist():
                if draft.add(patient, block):
                    waiting[patient], to_pay[block] = False, 0.0
                    break
        for block in np.argsort(problem.day, kind="stable").tolist():
            if budget.expired():
                break
            queue = pressing(days[block])
            queue = queue[(waiting & problem.eligible[block])[queue]]
            if not draft.lists[block]:
                any(draft.add(patient, block) for patient in queue[:PATIENCE].tolist())
            if draft.lists[block]:
                own = surgeon[queue] == surgeon[draft.lists[block][0]]
                misses = 0
                for patient in np.concatenate([queue[own], queue[~own]]).tolist():
                    misses += not draft.add(patient, block)
                    if misses > PATIENCE:
                        break
                draft.close_if_at_a_loss(block)
                waiting[draft.lists[block]] = False
        return (Column(block, patients) for block, patients in enumerate(draft.plan()) if patients)
