"""A plan that grows one patient at a time and never breaks a limit."""

from collections import Counter, defaultdict
from functools import cache

from orsched.model.clock import overlap
from orsched.plugin_api.problem import Plan, Problem


class Draft:
    """Keeps every rule but the two that ask for more: mandatory patients and minimum utilization."""

    def __init__(self, problem: Problem) -> None:
        self.lists: list[list[int]] = [[] for _ in problem.day]
        self._problem = problem
        self._spans = [block.span for block in problem.instance.blocks]
        self._pool = cache(lambda pool: frozenset(problem.pools[pool].tolist()))
        self._open_pools = list(problem.block_pools)
        self._minutes_left: list[int] = problem.minutes.tolist()
        self._beds_left: list[list[int]] = problem.free_beds.tolist()
        self._placed: set[int] = set()
        self._worked: Counter[tuple[int, int]] = Counter()
        self._surgeon_blocks: dict[int, set[int]] = defaultdict(set)

    def plan(self) -> Plan:
        return tuple(map(tuple, self.lists))

    def add(self, patient: int, block: int) -> bool:
        """Put the patient last in the block if the rules allow it, and say whether they did."""
        problem, cases, own = self._problem, self._problem.cases, self.lists[block]
        duration = int(cases.duration[patient])
        needed = duration + (cases.turnover(own[-1], patient) if own else 0)
        if needed > self._minutes_left[block] or patient in self._placed:
            return False
        day, surgeon = int(problem.day[block]), int(cases.surgeon[patient])
        beds = self._beds_left[problem.ward[patient]] if problem.los[patient] else []
        nights = range(day, min(len(beds), day + int(problem.los[patient])))
        if not problem.eligible[block, patient] or not all(beds[night] for night in nights):
            return False
        pools = tuple(pool for pool in self._open_pools[block] if patient in self._pool(pool))
        if not pools or (surgeon >= 0 and not self._surgeon_is_free(surgeon, block, duration)):
            return False
        own.append(patient)
        self._placed.add(patient)
        self._open_pools[block] = pools
        self._minutes_left[block] -= needed
        self._worked[surgeon, day] += duration
        self._surgeon_blocks[surgeon].add(block)
        for night in nights:
            beds[night] -= 1
        return True

    def _surgeon_is_free(self, surgeon: int, block: int, duration: int) -> bool:
        day = int(self._problem.day[block])
        if self._worked[surgeon, day] + duration > self._problem.surgeon_minutes[surgeon, day]:
            return False
        others = self._surgeon_blocks[surgeon] - {block}
        return not any(overlap(self._spans[block], self._spans[other]) for other in others)
