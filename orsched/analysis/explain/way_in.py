"""A way in for one patient that needs no search, so that a hurried one can't displace half the week."""

from collections.abc import Collection, Sequence

import numpy as np
from attrs import evolve

from orsched.analysis.trials import Trials
from orsched.kernel.plans import plan_of
from orsched.kernel.reasons.places import best_places
from orsched.model.rules import broken_rules
from orsched.model.schedule import Schedule, lay_out

# Each list that is tried takes some dozens of checks of the whole week.
_MOST_LISTS = 6


def gentlest(trials: Trials, old: Schedule, patient: int, searched: Schedule, *, afresh: bool) -> Schedule:
    """`searched`, a legal plan with the patient, unless they can join one of the old lists at less loss.

    One that was planned `afresh` paid no heed to the bookings, so any direct way in goes before it.
    """
    instance, ranking = trials.instance, trials.ranking
    lists, new = plan_of(instance, old), plan_of(instance, searched)
    booked = {p for cases in lists for p in cases}
    # Where places differ in cost, theirs is the one that their reason names.
    if ranking.objective.has_costs and (free := best_places(trials.problem, lists, np.array([patient]))):
        direct = _Entry(trials, lists, patient, free[patient].block).plan(booked)
        if trials.is_legal(direct):
            return direct
    kept = booked & {p for cases in new for p in cases}
    if len(booked - kept) <= 1 and not afresh:
        return searched
    required = {p for p in booked if instance.patients[p].required}
    others = sorted(sorted(booked - required), key=lambda p: ranking.precedence(instance.patients[p]))[::-1]
    found = next(b for b, cases in enumerate(new) if patient in cases)
    # The search is judged by whom it keeps: its newcomers make up for nobody's lost surgery.
    best, to_beat = searched, None if afresh else _Entry(trials, lists, patient, found).plan(kept)
    budget = trials.moment(0.5)
    for block in _likely_blocks(trials, lists, patient, found):
        entry = _Entry(trials, lists, patient, block)
        if entry.allows(required):
            direct = entry.plan(entry.with_most_of(required, others))
            if (to_beat is None or ranking.beats(direct, to_beat)) and trials.is_legal(direct):
                best = to_beat = direct
        if budget.expired():
            break
    return best


def _likely_blocks(trials: Trials, lists: Sequence[Sequence[int]], patient: int, found: int) -> list[int]:
    """Their own surgeon's lists first, then their specialty's, then the one that the search found."""
    patients = trials.instance.patients
    own = patients[patient]

    def fit(block: int) -> tuple[bool, ...]:
        listed = [patients[p] for p in lists[block]]
        surgeon = own.surgeon is not None and any(p.surgeon == own.surgeon for p in listed)
        return surgeon, all(p.specialty == own.specialty for p in listed), block == found

    eligible = (b for b in range(len(lists)) if trials.problem.eligible[b, patient])
    return list(dict.fromkeys([*sorted(eligible, key=fit, reverse=True)[: _MOST_LISTS - 1], found]))


class _Entry:
    """The old lists, with the patient on one of them. Nobody else moves: they stay or go."""

    def __init__(self, trials: Trials, lists: Sequence[Sequence[int]], patient: int, block: int) -> None:
        self._trials, self._lists, self._patient, self._block = trials, lists, patient, block
        self._demands = evolve(trials.demands, min_utilization=0)

    def with_most_of(self, staying: set[int], others: Sequence[int]) -> set[int]:
        """Takes each of the others who still fits, in order. Few don't, so they are tried by halves."""
        if self.allows(everyone := staying.union(others)):
            return everyone
        if not (half := len(others) // 2):
            return staying
        return self.with_most_of(self.with_most_of(staying, others[:half]), others[half:])

    def allows(self, staying: Collection[int]) -> bool:
        return not broken_rules(self._trials.instance, self.plan(staying).blocks, self._demands)

    def plan(self, staying: Collection[int]) -> Schedule:
        instance, cases = self._trials.instance, self._trials.problem.cases
        lists = [tuple(p for p in one if p in staying) for one in self._lists]
        own = lists[self._block]
        orders = (cases.in_order((*own[:k], self._patient, *own[k:])) for k in range(len(own), -1, -1))
        lists[self._block] = min(orders, key=cases.minutes)
        blocks = (
            lay_out(instance, block, [instance.patients[p] for p in one])
            for block, one in zip(instance.blocks, lists, strict=True)
            if one
        )
        return Schedule(status="feasible", blocks=tuple(blocks))
