"""From a day for each patient to a plan: each day's cases are packed into its cheapest blocks."""

import numpy as np

from orsched.kernel.filling import topped_up
from orsched.plugin_api import Draft, Ints, Plan, Problem

TRIES = 12  # orders of a day's blocks


def packed(problem: Problem, days: Ints) -> Plan:
    """`days` is by patient, -1 for one who waits. It keeps every limit, so some may not get their day."""
    draft, random, left_over = Draft(problem), np.random.default_rng(0), []
    for day in np.unique(days[days >= 0]).tolist():
        patients, blocks = np.flatnonzero(days == day), np.flatnonzero(problem.day == day)
        patients = patients[np.argsort(-problem.cases.duration[patients], kind="stable")]
        cheapest = blocks[np.argsort((problem.block_cost / problem.minutes.clip(1))[blocks], kind="stable")]
        orders = [cheapest, *(random.permutation(blocks) for _ in range(TRIES - 1))]
        _, lists, rest = min(
            (_filled(problem, patients.tolist(), order) for order in orders), key=lambda one: one[0]
        )
        for block, own in lists.items():
            rest += [p for p in sorted(own, key=problem.cases.surgeon.__getitem__) if not draft.add(p, block)]
        left_over += [(patient, blocks) for patient in rest]
    for patient, blocks in left_over:
        used_first = sorted(blocks.tolist(), key=lambda block: not draft.lists[block])
        any(draft.add(patient, block) for block in used_first)
    return topped_up(problem, draft.plan())


def _filled(
    problem: Problem, patients: list[int], blocks: Ints
) -> tuple[tuple[int, float], dict[int, list[int]], list[int]]:
    """Fill each block in turn. Returns how many are left and what it costs, the lists, and those left."""
    lists, turnover = {}, max(problem.least_turnover, problem.cases.other_surgeon)
    for block in blocks.tolist():
        candidates = [p for p in patients if problem.eligible[block, p]]
        needs = (problem.cases.duration[candidates] + turnover).tolist()
        if own := [candidates[k] for k in _fullest(needs, int(problem.minutes[block]) + turnover)]:
            lists[block], patients = own, [p for p in patients if p not in own]
    return (len(patients), float(problem.block_cost[list(lists)].sum())), lists, patients


def _fullest(needs: list[int], room: int) -> list[int]:
    """The positions of the subset that leaves the least room. The earlier ones are preferred."""
    reachable = [1]  # bit n is set if some of the first so many take n minutes
    for need in needs:
        reachable.append((reachable[-1] | reachable[-1] << need) & (2 << max(room, 0)) - 1)
    total, chosen = reachable[-1].bit_length() - 1, []
    for k in reversed(range(len(needs))):
        if not reachable[k] >> total & 1:
            chosen.append(k)
            total -= needs[k]
    return chosen
