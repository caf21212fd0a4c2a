"""Takes the better of two plans in each part where they differ, so that threads keep each other's gains."""

from collections import defaultdict

from orsched.plugin_api import Ints, Plan, Problem


def merged(problem: Problem, theirs: Plan, mine: Plan, specialty: Ints) -> Plan:
    """A part is the differing blocks of some specialties. The result may exceed a limit that parts share."""
    differing = [block for block, own in enumerate(mine) if own != theirs[block]]
    leader = list(range(int(specialty.max()) + 1))

    def part_of(one: int) -> int:
        while leader[one] != one:
            one = leader[one]
        return one

    names = {block: specialty[[*mine[block], *theirs[block]]].tolist() for block in differing}
    for first, *others in names.values():
        for other in others:
            leader[part_of(other)] = part_of(first)
    gain: defaultdict[int, float] = defaultdict(float)
    for block, own in names.items():
        gain[part_of(own[0])] += _value(problem, block, mine[block]) - _value(problem, block, theirs[block])
    taken = {block for block, own in names.items() if gain[part_of(own[0])] > 0}
    return tuple(mine[block] if block in taken else own for block, own in enumerate(theirs))


def _value(problem: Problem, block: int, patients: tuple[int, ...]) -> float:
    worth = problem.worth[problem.day[block], list(patients)].sum()
    return float(worth - problem.block_cost[block]) if patients else 0.0
