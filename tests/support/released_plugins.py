"""Plugins that know only minutes, surgeons and wards, as those written before a hospital's own rules do."""

import random
from collections import Counter
from itertools import permutations

from orsched.plugin_api import Column, Priced


class EveryOrder:
    """An exact pricer by `value` and `cases.minutes`, whose bound is the value of its best list."""

    def price(self, subproblem, budget):
        patients = subproblem.patients.tolist()
        lists = (own for size in range(len(patients) + 1) for own in permutations(patients, size))
        fitting = (own for own in lists if subproblem.cases.minutes(own) <= subproblem.minutes)
        best = max(fitting, key=subproblem.value)
        return Priced([best] if subproblem.value(best) > subproblem.threshold else [], subproblem.value(best))


class OwnBookkeeping:
    """An initial and an improver that keep the first nine rules by themselves, with no `Draft`."""

    def columns(self, problem, budget):
        return [Column(block, own) for block, own in enumerate(self._fill(problem, 0))]

    def improve(self, problem, search, budget):
        if not problem.mandatory.any() and not problem.min_busy:
            search.report(self._fill(problem, search.seed))

    def _fill(self, problem, seed):
        cases, beds, worked = problem.cases, problem.free_beds.copy(), Counter()
        lists, places = [() for _ in problem.day], {}
        for p in random.Random(seed).sample(range(len(problem.priority)), len(problem.priority)):
            for b, day in enumerate(problem.day):
                longer, surgeon = (*lists[b], p), cases.surgeon[p]
                nights = beds[problem.ward[p], day : day + problem.los[p]] if problem.los[p] else beds[:0]
                if (
                    problem.eligible[b, p]
                    and cases.minutes(longer) <= problem.instance.blocks[b].minutes
                    and any(set(longer) <= set(problem.pools[pool]) for pool in problem.block_pools[b])
                    and (nights > 0).all()
                    and (surgeon < 0 or places.setdefault(surgeon, b) == b)
                    and (
                        surgeon < 0
                        or worked[surgeon] + cases.duration[p] <= problem.surgeon_minutes[surgeon, day]
                    )
                ):
                    lists[b], nights[:] = longer, nights - 1
                    worked[surgeon] += cases.duration[p]
                    break
        return tuple(lists)
