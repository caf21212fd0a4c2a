"""What keeps each unscheduled patient out of each block of a plan.

This runs after the time limit, on up to 20,000 patients and 5,000 blocks. A set of waiting patients is
therefore one Python integer with a bit for each, and a block costs a few dozen operations on those.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from functools import cache, reduce
from itertools import pairwise
from operator import or_

import numpy as np
from attrs import frozen

from orsched.kernel.problem import ints, surgeon_ids
from orsched.model.clock import overlap
from orsched.plugin_api import NO_LIMIT, Bools, Plan, Problem


def bits(flags: Bools) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def union(sets: Iterable[int]) -> int:
    return reduce(or_, sets, 0)


def members(group: int) -> list[int]:
    raw = np.frombuffer(group.to_bytes(group.bit_length() // 8 + 1, "little"), dtype=np.uint8)
    return [int(k) for k in np.flatnonzero(np.unpackbits(raw, bitorder="little"))]


def _grouped(keys: Iterable[Hashable]) -> defaultdict[Hashable, int]:
    groups: defaultdict[Hashable, int] = defaultdict(int)
    for k, key in enumerate(keys):
        groups[key] |= 1 << k
    return groups


@frozen
class Verdict:
    """One block's answer to the waiting patients, each field a set of them."""

    # Whatever the plan is. Each of these five lies within the one before.
    takes_specialty: int
    in_room: int
    in_days: int
    long_enough: int
    suits: int  # and the policy has a pool for them

    # Given the plan.
    has_time: int  # they fit somewhere into the list, the others keeping their order
    may_join: int  # the policy lets them share the block with its list
    same_specialty: int  # as someone on the list
    has_bed: int
    away: int  # their surgeon, as in the next two
    elsewhere: int
    out_of_minutes: int


class Obstacles:
    def __init__(self, problem: Problem, plan: Plan) -> None:
        self._problem, self._plan = problem, plan
        booked = ints(p for patients in plan for p in patients)
        self.waiting = np.setdiff1d(np.arange(len(problem.priority)), booked)
        self.everyone = (1 << len(self.waiting)) - 1
        self._patients = [problem.instance.patients[p] for p in self.waiting]
        self._surgeon: list[int] = problem.cases.surgeon.tolist()
        self._duration = problem.cases.duration[self.waiting]
        self._of_surgeon = _grouped(self._surgeon[p] for p in self.waiting)
        self._of_surgeon[-1] = 0
        self._no_longer_than = cache(lambda minutes: bits(self._duration <= minutes))

        self.beds_left = problem.free_beds.copy()
        # The extra last row serves index -1: no surgeon.
        self._minutes_left = np.vstack([problem.surgeon_minutes, np.full(problem.instance.days, NO_LIMIT)])
        days = np.repeat(problem.day, [len(patients) for patients in plan])
        np.subtract.at(
            self._minutes_left, (problem.cases.surgeon[booked], days), problem.cases.duration[booked]
        )
        self._minutes_left[-1] = NO_LIMIT
        for ward, day, los in zip(problem.ward[booked], days, problem.los[booked], strict=True):
            if los:
                self.beds_left[ward, day : day + los] -= 1

    def verdicts(self) -> Iterator[Verdict]:
        """One for each block, in order."""
        instance = self._problem.instance
        of_specialty = _grouped(p.specialty for p in self._patients)
        of_room = _grouped(p.room for p in self._patients)
        named = cache(lambda names: union(of_specialty[name] for name in names))
        by_day = list(self._days())
        rows = zip(instance.blocks, self._pooled(), self._away(), self._elsewhere(), strict=True)
        for b, (block, (pooled, may_join), away, elsewhere) in enumerate(rows):
            in_days, has_bed, out_of_minutes = by_day[block.day]
            takes = self.everyone
            for names in block.specialties, instance.room_by_id[block.room].specialties:
                takes &= self.everyone if names is None else named(tuple(names))
            in_room = takes & (of_room[None] | of_room[block.room])
            long_enough = in_room & in_days & self._no_longer_than(block.minutes)
            yield Verdict(
                takes_specialty=takes,
                in_room=in_room,
                in_days=in_room & in_days,
                long_enough=long_enough,
                suits=long_enough & pooled,
                has_time=self._has_time(b),
                may_join=may_join,
                same_specialty=named(frozenset(instance.patients[p].specialty for p in self._plan[b])),
                has_bed=has_bed,
                away=away,
                elsewhere=elsewhere,
                out_of_minutes=out_of_minutes,
            )

    def _days(self) -> Iterator[tuple[int, int, int]]:
        """For each day: who may have it, who would get a bed, and whose surgeon lacks the minutes."""
        problem, days = self._problem, self._problem.instance.days
        earliest = ints(p.earliest_day or 0 for p in self._patients)
        latest = ints(days if p.latest_day is None else p.latest_day for p in self._patients)
        ward, los = problem.ward[self.waiting], problem.los[self.waiting]
        surgeon = problem.cases.surgeon[self.waiting]
        nights = np.full((days + 1, len(self.beds_left) + 1), NO_LIMIT)
        for day in reversed(range(days)):
            nights[day, :-1] = np.where(self.beds_left[:, day] > 0, nights[day + 1, :-1] + 1, 0)
        for day in range(days):
            yield (
                bits((earliest <= day) & (day <= latest)),
                bits(los <= nights[day, ward]),
                bits(self._duration > self._minutes_left[surgeon, day]),
            )

    def _pooled(self) -> Iterator[tuple[int, int]]:
        """For each block: who is in one of its pools, and who in a pool that holds its whole list."""
        problem = self._problem
        waiting = [bits(np.isin(self.waiting, pool, kind="table")) for pool in problem.pools]
        holds = [set(pool.tolist()) for pool in problem.pools]
        in_any = cache(lambda pools: union(waiting[pool] for pool in pools))
        for pools, patients in zip(problem.block_pools, self._plan, strict=True):
            shared = tuple(pool for pool in pools if holds[pool].issuperset(patients)) if patients else pools
            yield in_any(pools), in_any(shared)

    def _away(self) -> Iterator[int]:
        instance = self._problem.instance
        number = {name: k for k, name in enumerate(surgeon_ids(instance))}
        gone: defaultdict[int, defaultdict[tuple[int, int], int]] = defaultdict(lambda: defaultdict(int))
        for surgeon in instance.surgeons:
            for absence in surgeon.away:
                gone[absence.day][absence.span] |= self._of_surgeon[number.get(surgeon.id, -1)]

        @cache
        def during(day: int, span: tuple[int, int]) -> int:
            near = (item for d in range(day, day + 3) for item in gone[d].items())  # at most 48 hours long
            return union(patients for absent, patients in near if overlap(absent, span))

        return (during(block.day, block.span) for block in instance.blocks)

    def _elsewhere(self) -> list[int]:
        served = [union(self._of_surgeon[self._surgeon[p]] for p in patients) for patients in self._plan]
        busy = [0] * len(served)
        for blocks in self._problem.overlaps:
            at_once = union(served[b] for b in blocks)
            for b in blocks:
                busy[b] |= at_once
        return [anywhere & ~here for anywhere, here in zip(busy, served, strict=True)]

    def _has_time(self, block: int) -> int:
        cases, patients = self._problem.cases, self._plan[block]
        left = int(self._problem.minutes[block]) - cases.minutes(patients)
        if not patients:
            return self._no_longer_than(left)
        if cases.matrix is not None:
            listed = np.array(patients)
            after = cases.matrix[listed][:, self.waiting]
            before = cases.matrix[np.ix_(self.waiting, listed)].T
            between = after[:-1] + before[1:] - cases.matrix[listed[:-1], listed[1:]][:, None]
            return bits(self._duration + np.vstack([before[:1], between, after[-1:]]).min(axis=0) <= left)

        def turnover(first: int, second: int) -> int:
            return cases.same_surgeon if first == second != -1 else cases.other_surgeon

        team = [self._surgeon[p] for p in patients]
        gaps = {(a, b): turnover(a, b) for a, b in pairwise(team)}
        fits, strangers = 0, self.everyone
        for s in [*(set(team) - {-1}), -1]:  # -1, which comes last, stands for every other surgeon too
            added = [turnover(a, s) + turnover(s, b) - saved for (a, b), saved in gaps.items()]
            least = min(turnover(s, team[0]), turnover(team[-1], s), *added)
            fits |= self._no_longer_than(left - least) & (strangers if s < 0 else self._of_surgeon[s])
            strangers &= ~self._of_surgeon[s]
        return fits
