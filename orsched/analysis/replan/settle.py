"""Puts patients back in their old block and order where that is free. Nobody's day changes."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from attrs import evolve

from orsched.analysis.trials import Trials
from orsched.kernel.plans import plan_blocks, plan_of
from orsched.model.log import logger
from orsched.model.metrics import busy_minutes
from orsched.model.notice import Notice
from orsched.model.rules import broken_rules
from orsched.model.schedule import Schedule, ScheduledBlock
from orsched.plugin_api import Budget

log = logger(__name__)

# Patients by position, for some blocks by position.
Lists = dict[int, tuple[int, ...]]


def settle(trials: Trials, old: Schedule, new: Schedule) -> Schedule:
    """`new`, a legal schedule, made as like `old` as a quick search can, and still legal.

    The search knows only some of the rules, so the checker has the last word.
    """
    settled = evolve(new, blocks=_settled_blocks(trials, old, new))
    if broken := broken_rules(trials.instance, settled.blocks, trials.demands):
        log.warning("the settled plan breaks the rule %s: keeping the unsettled one", broken[0].rule)
        text = (
            f"Returning patients to their old blocks and order would break a rule ({broken[0]}), so that "
            "step is left out. The plan keeps every rule, but may hold needless changes."
        )
        trials.warn(Notice(text, "not_settled"))
        return new
    return settled


def _settled_blocks(trials: Trials, old: Schedule, new: Schedule) -> tuple[ScheduledBlock, ...]:
    instance = trials.instance
    # Even when time is up this is worth a moment, or a rushed run would list needless changes.
    budget = trials.moment(0.3)
    settler = _Settler(trials, old, new)
    by_day = defaultdict(list)
    for b, block in enumerate(instance.blocks):
        by_day[block.day].append(b)
    for blocks in by_day.values():
        settler.settle_day(blocks, budget)
    return plan_blocks(trials.problem, tuple(settler.lists.values()))


class _Settler:
    def __init__(self, trials: Trials, old: Schedule, new: Schedule) -> None:
        self._instance = instance = trials.instance
        self._problem, self._demands = trials.problem, trials.demands
        self._releasing = trials.settings.release_sessions
        index = instance.patient_index
        self.lists: Lists = dict(enumerate(plan_of(instance, new)))
        self._home: dict[int, int] = {}
        self._offset: dict[int, int] = {}
        for entry in old.blocks:
            for s in entry.surgeries:
                if s.patient in index and entry.key in instance.block_index:
                    self._home[index[s.patient]] = instance.block_index[entry.key]
                    self._offset[index[s.patient]] = s.offset

    def settle_day(self, blocks: list[int], budget: Budget) -> None:
        while not budget.expired():
            moves = self._moves(blocks)
            if not any(budget.expired() or self._take(move) for move in moves):
                break
        for b in blocks:
            if not budget.expired() and (ordered := self._ordered(b, self.lists[b])) is not None:
                self.lists[b] = min(ordered, self.lists[b], key=lambda order: self._retimed(b, order))

    def _moves(self, blocks: list[int]) -> Iterator[Lists]:
        lists, home = self.lists, self._home
        at = {p: b for b in blocks for p in lists[b]}
        strays = [p for p, b in at.items() if home.get(p, b) != b and home[p] in blocks]
        if strays:
            yield self._rebuilt(blocks, list(at))
        for there, back in dict.fromkeys((at[p], home[p]) for p in strays):
            yield {there: lists[back], back: lists[there]}
            yield self._rebuilt([there, back], [*lists[there], *lists[back]])
        for p in strays:
            there, back = at[p], home[p]
            rest = tuple(q for q in lists[there] if q != p)
            yield {there: rest, back: (*lists[back], p)}
            for guest in (q for q in lists[back] if home.get(q) != back):
                yield {there: (*rest, guest), back: (*(q for q in lists[back] if q != guest), p)}

    def _rebuilt(self, blocks: list[int], patients: list[int]) -> Lists:
        """Everyone whose old block is among these goes there; the others wherever they then fit."""
        lists: Lists = dict.fromkeys(blocks, ())
        guests = []
        for p in patients:
            if (b := self._home.get(p)) in lists and self._problem.eligible[b, p]:
                lists[b] += (p,)
            else:
                guests.append(p)
        for p in sorted(guests, key=lambda p: -self._problem.cases.duration[p]):
            for b in sorted(blocks, key=lambda b: p not in self.lists[b]):
                if self._may_share(b, (*lists[b], p), lists) and self._ordered(b, (*lists[b], p)):
                    lists[b] += (p,)
                    break
            else:
                return {}
        return lists

    def _take(self, move: Lists) -> bool:
        """Make the move if it is legal, costs no more, and brings more patients home."""
        gain = sum(
            self._at_home(b, patients) - self._at_home(b, self.lists[b]) for b, patients in move.items()
        )
        if gain <= 0 or not all(self._may_share(b, patients, move) for b, patients in move.items()):
            return False
        if self._cost(move) > self._cost({b: self.lists[b] for b in move}):
            return False
        ordered: Lists = {}
        for b, patients in move.items():
            if (order := self._ordered(b, patients)) is None:
                return False
            ordered[b] = order
        if self._problem.min_busy:
            after = {**self.lists, **ordered}.values()
            busy = busy_minutes(self._instance, ([self._instance.patients[p] for p in one] for one in after))
            if busy < self._problem.min_busy:
                return False
        self.lists.update(ordered)
        return True

    def _cost(self, lists: Lists) -> tuple[int, float]:
        used = [b for b, patients in lists.items() if patients]
        return len(used) * self._releasing, math.fsum(self._problem.block_cost[used])

    def _may_share(self, block: int, patients: Sequence[int], move: Lists) -> bool:
        """The rules that depend on the block and not on the day or the order."""
        problem = self._problem
        names = {self._instance.patients[p].id for p in patients}
        needed = problem.cases.held(patients)

        def has_spare(group: int) -> bool:
            others = (move.get(b, self.lists[b]) for b in problem.overlaps[group] if b != block)
            holders = Counter(h for other in others for h in problem.cases.held(other) & needed)
            return all(n < problem.held[h].count for h, n in holders.items())

        return not patients or (
            all(problem.eligible[block, p] for p in patients)
            and any(names <= pool for pool in self._demands.pools[block])
            and all(map(has_spare, problem.overlaps_of[block]))
        )

    def _ordered(self, block: int, patients: Sequence[int]) -> tuple[int, ...] | None:
        """An order that fits: the old one if it can be, with newcomers where they shift the fewest."""
        cases, minutes = self._problem.cases, self._problem.cases.minutes
        stayers = cases.in_order(
            sorted((p for p in patients if self._home.get(p) == block), key=self._offset.__getitem__)
        )
        for key in (
            lambda order: (self._retimed(block, order), minutes(order)),
            lambda order: (minutes(order), 0),
        ):
            order = stayers
            for p in (p for p in patients if p not in stayers):
                longer = ((*order[:k], p, *order[k:]) for k in range(len(order), -1, -1))
                order = min((one for one in longer if cases.in_order(one) == one), key=key)
            if self._problem.fits(block, order):
                return order
        order = cases.in_order(patients)
        return order if self._problem.fits(block, order) else None

    def _at_home(self, block: int, patients: Sequence[int]) -> int:
        return sum(self._home.get(p) == block for p in patients)

    def _retimed(self, block: int, order: Sequence[int]) -> int:
        cases, offset, count = self._problem.cases, 0, 0
        for k, p in enumerate(order):
            offset += cases.turnover(order[k - 1], p) if k else 0
            count += self._home.get(p) == block and self._offset[p] != offset
            offset += int(cases.duration[p])
        return count
