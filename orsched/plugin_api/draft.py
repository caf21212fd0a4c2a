"""A plan that grows one patient at a time and never breaks a limit."""

from collections import Counter
from functools import cache
from itertools import product

from orsched.plugin_api.problem import Plan, Problem


class Draft:
    """Keeps every rule but those that ask for more: mandatory patients, minimum utilization and floors."""

    def __init__(self, problem: Problem) -> None:
        self.lists: list[list[int]] = [[] for _ in problem.day]
        self._problem = problem
        self._open_pools: list[frozenset[int]] = list(map(cache(frozenset), problem.block_pools))
        self._minutes_left: list[int] = problem.minutes.tolist()
        self._stock_left: list[int] = problem.stocks.capacity.tolist()
        self._placed: set[int] = set()
        self._holds: list[set[int]] = [set() for _ in problem.day]
        self._holders: Counter[tuple[int, int]] = (
            Counter()
        )  # by group of overlapping blocks, and what is held

    def plan(self) -> Plan:
        return tuple(map(tuple, self.lists))

    def add(self, patient: int, block: int) -> bool:
        """Put the patient as late in the block as their order allows, and say whether the rules let them."""
        problem, cases, own = self._problem, self._problem.cases, self.lists[block]
        if own and not cases.may_follow(own[-1], patient):
            longer = list(cases.in_order([*own, patient]))
            needed = cases.minutes(longer) - cases.minutes(own)
        else:
            longer = [*own, patient]
            needed = int(cases.duration[patient]) + (cases.turnover(own[-1], patient) if own else 0)
        if (
            needed > self._minutes_left[block]
            or patient in self._placed
            or not problem.eligible[block, patient]
        ):
            return False
        taken = problem.stocks.taken(patient, int(problem.day[block]))
        if any(amount > max(0, self._stock_left[row]) for row, amount in taken):
            return False
        pools = self._open_pools[block] & problem.pools_with([patient])
        if not pools or needed + cases.margin(longer) > self._minutes_left[block]:
            return False
        if any(cap.left(longer) < 0 for cap in problem.caps[block]):
            return False
        new = cases.held([patient]) - self._holds[block]
        places = [(group, held) for held in new for group in problem.overlaps_of[block]]
        if any(self._holders[place] >= problem.held[place[1]].count for place in places):
            return False
        own[:] = longer
        self._placed.add(patient)
        self._open_pools[block] = pools
        self._minutes_left[block] -= needed
        self._holds[block] |= new
        self._holders.update(places)
        for row, amount in taken:
            self._stock_left[row] -= amount
        return True

    def close_if_at_a_loss(self, block: int) -> None:
        """Empty the block if it costs more than its list is worth, unless a patient there is mandatory."""
        problem, own, day = self._problem, self.lists[block], int(self._problem.day[block])
        if problem.worth[day, own].sum() >= problem.block_cost[block] or problem.mandatory[own].any():
            return
        for patient in own:
            for row, amount in problem.stocks.taken(patient, day):
                self._stock_left[row] += amount
        self._holders.subtract(product(problem.overlaps_of[block], self._holds[block]))
        self._open_pools[block] = frozenset(problem.block_pools[block])
        self._minutes_left[block] = int(problem.minutes[block])
        self._placed -= set(own)
        self._holds[block].clear()
        own.clear()
