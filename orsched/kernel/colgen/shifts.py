"""Groups blocks that are interchangeable for a pool, so that each list is priced and stored once."""

from collections import defaultdict

import numpy as np
from attrs import frozen

from orsched.plugin_api import Bools, Budget, Cap, Ints, Problem

# Of all shifts together. A round of pricing would take seconds, and gigabytes.
MOST_CANDIDATES = 30_000_000


@frozen(eq=False)
class Shift:
    """Blocks with the same hours, caps and cost, seen by one pool with the same eligible patients in each."""

    blocks: tuple[int, ...]
    pool: int
    patients: Ints
    holds: Bools  # by patient
    day: int
    minutes: int
    caps: tuple[Cap, ...]
    overlaps: Ints  # positions in `Problem.overlaps`


def find_shifts(problem: Problem, budget: Budget, *, merge: bool = True) -> list[Shift] | None:
    """None if the budget ran out, or they are too large to price.

    Without `merge`, each block and pool is a shift of its own.
    """
    sets: dict[bytes, tuple[int, Ints, Bools]] = {}
    groups = defaultdict(list)
    for block, pools in enumerate(problem.block_pools):
        if budget.expired():
            return None
        hours = problem.instance.blocks[block].span, problem.minutes[block]
        when = (hours, problem.caps[block], problem.block_cost[block]) if merge else block
        for pool in pools:
            patients = problem.members(block, pool)
            if len(patients):
                key = patients.astype(np.int16).tobytes()
                if key not in sets:
                    holds = np.zeros(len(problem.priority), dtype=np.bool_)
                    holds[patients] = True
                    sets[key] = len(sets), patients, holds
                groups[when, pool, sets[key][0]].append(block)
    members = list(sets.values())
    if sum(len(members[k][1]) for _, _, k in groups) > MOST_CANDIDATES:
        return None
    return [
        Shift(
            tuple(blocks),
            pool,
            *members[k][1:],
            int(problem.day[blocks[0]]),
            int(problem.minutes[blocks[0]]),
            problem.caps[blocks[0]],
            np.array(problem.overlaps_of[blocks[0]], dtype=np.int64),
        )
        for (_, pool, k), blocks in groups.items()
    ]


def assign_blocks(shifts: list[Shift], chosen: list[int]) -> dict[int, int] | None:
    """Give each chosen shift one of its blocks: {block: position in `chosen`}, by augmenting paths."""
    holder: dict[int, int] = {}

    def augment(k: int, seen: set[int]) -> bool:
        blocks = shifts[chosen[k]].blocks
        for block in sorted(blocks, key=lambda block: block in holder):
            if block not in seen:
                seen.add(block)
                if block not in holder or augment(holder[block], seen):
                    holder[block] = k
                    return True
        return False

    return holder if all(augment(k, set()) for k in range(len(chosen))) else None
