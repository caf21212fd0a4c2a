"""The paper's first phase: hand each block to one surgeon and fill it from their list by priority."""

from collections.abc import Iterator

import numpy as np

from orsched.plugin_api import Budget, Column, Draft, Problem

# How many patients who don't fit are passed over before a block is closed.
PATIENCE = 60


class Greedy:
    def columns(self, problem: Problem, budget: Budget) -> Iterator[Column]:
        draft = Draft(problem)
        surgeon = problem.cases.surgeon
        by_priority = np.argsort(-problem.priority, kind="stable")
        waiting = np.ones(len(by_priority), dtype=np.bool_)
        for patient in by_priority[problem.mandatory[by_priority]].tolist():
            blocks = np.flatnonzero(problem.eligible[:, patient]).tolist()
            waiting[patient] = budget.expired() or not any(draft.add(patient, block) for block in blocks)
        for block in np.argsort(problem.day, kind="stable").tolist():
            if budget.expired():
                break
            queue = by_priority[(waiting & problem.eligible[block])[by_priority]]
            if not draft.lists[block]:
                any(draft.add(patient, block) for patient in queue[:PATIENCE].tolist())
            if draft.lists[block]:
                own = surgeon[queue] == surgeon[draft.lists[block][0]]
                misses = 0
                for patient in np.concatenate([queue[own], queue[~own]]).tolist():
                    misses += not draft.add(patient, block)
                    if misses > PATIENCE:
                        break
                waiting[draft.lists[block]] = False
        return (Column(block, patients) for block, patients in enumerate(draft.plan()) if patients)
