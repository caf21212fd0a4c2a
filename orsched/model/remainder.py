"""The days that are still open, as an ordinary instance from which the past has taken its share.

No search and no rule sees the past lists. So nothing can change them, and they can't rule a plan out.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from attrs import evolve, frozen

from orsched.model.book_from import closed_before
from orsched.model.claims import false_claims
from orsched.model.clock import DAY, overlap
from orsched.model.edits import with_beds_taken
from orsched.model.findings import with_findings, with_past_beds
from orsched.model.handover import beds_of
from orsched.model.instance import Block, Instance
from orsched.model.limits import Barred, Held, Limit, Stock
from orsched.model.objective import Objective
from orsched.model.own_limits import held_resources, surgeons_places, weekly_minutes
from orsched.model.past import recorded_past
from orsched.model.patient import Patient
from orsched.model.rules import Demands, Violation, broken_rules
from orsched.model.schedule import Past, Schedule, ScheduledBlock, booked_ids, only, relative_gap


@frozen(eq=False)
class Remainder:
    """`whole` has the first open day in `book_from`. With no past, the remainder is the whole."""

    whole: Instance
    asked: Demands
    past: Past | None

    @cached_property
    def instance(self) -> Instance:
        """The patients of the past stay listed, with no day left, as a turnover matrix counts them all."""
        if self.past is None:
            return self.whole
        whole, kept = self.whole, self._kept
        beds = beds_of(whole, ((whole.patient(name), block.day) for name, block in kept.items()))
        patients = tuple(_done(p) if p.id in kept else p for p in whole.patients)
        return evolve(with_beds_taken(with_past_beds(whole, self.past), beds), patients=patients)

    @cached_property
    def demands(self) -> Demands:
        if self.past is None:
            return self.asked
        given = *self.asked.limits, *weekly_minutes(self.whole)
        limits = (self._left_of(one) if isinstance(one, Stock) else one for one in given)
        floor = self.asked.min_utilization - self._busy_minutes() / (self.whole.block_minutes or 1)
        bars = (bar for bar, _ in self._overnight)
        return evolve(self.asked, limits=(*limits, *bars), min_utilization=max(0.0, floor))

    @property
    def exact(self) -> bool:
        """If not, the remainder rules out some legal plans, and its proofs don't hold for the whole."""
        return all(exact for _, exact in self._overnight)

    @cached_property
    def past_worth(self) -> float:
        return Objective(self.whole, self.asked.costs).value(self._lists)

    def open_part(self, schedule: Schedule) -> Schedule:
        """The schedule without the patients of the past, wherever it has them."""
        if self.past is None:
            return schedule
        left = set(booked_ids(self.past.left)) - self.whole.patient_index.keys()
        others = set(booked_ids(schedule.blocks)) - self._kept.keys() - left
        return evolve(schedule, blocks=only(schedule.blocks, others), past=None)

    def broken_rules(self, blocks: Sequence[ScheduledBlock]) -> list[Violation]:
        """Every rule that a whole plan breaks. Of the past, only that it is still as it was."""
        if self.past is None:
            return broken_rules(self.whole, blocks, self.asked)
        rest = only(blocks, set(booked_ids(blocks)) - self._kept.keys())
        return self.changes_to_past(blocks) + broken_rules(self.instance, rest, self.demands)

    def changes_to_past(self, blocks: Sequence[ScheduledBlock]) -> list[Violation]:
        return [Violation("past_kept", message) for message in self._changes(blocks)]

    def false_claims(self, schedule: Schedule) -> list[Violation]:
        """A case of the past ended when it did, whatever its duration is now."""
        kept = {(entry.key, surgery) for entry in self._lists for surgery in entry.surgeries}
        blocks = (
            evolve(b, surgeries=tuple(evolve(s, end="") if (b.key, s) in kept else s for s in b.surgeries))
            for b in schedule.blocks
        )
        return false_claims(self.whole, evolve(schedule, blocks=tuple(blocks)), self.asked.costs)

    def joined(self, rest: Schedule) -> Schedule:
        """A result for the remainder, as one for the whole."""
        if self.past is None:
            return rest
        unscheduled = tuple(entry for entry in rest.unscheduled if entry.patient not in self._kept)
        whole = evolve(rest, past=self.past, unscheduled=unscheduled, warnings=rest.warnings_but("past_due"))
        if rest.objective is None:
            bound = None if rest.bound is None else rest.bound + self.past_worth
            return with_findings(self.whole, evolve(whole, bound=bound))
        blocks = sorted((*self._lists, *rest.blocks), key=lambda entry: self.whole.block_index[entry.key])
        objective = Objective(self.whole, self.asked.costs).value(blocks)
        if abs((short := float(f"{objective:.14g}")) - objective) <= 2 * math.ulp(objective):
            objective = short
        bound = None if rest.bound is None else objective + (rest.bound - rest.objective)
        gap = relative_gap(objective, bound)
        return with_findings(
            self.whole, evolve(whole, blocks=tuple(blocks), objective=objective, bound=bound, gap=gap)
        )

    @cached_property
    def _lists(self) -> tuple[ScheduledBlock, ...]:
        """Those of the past, as far as the instance has their patients and blocks."""
        listed = only(self.past.blocks if self.past else (), self.whole.patient_index)
        return tuple(entry for entry in listed if entry.key in self.whole.block_index)

    @cached_property
    def _kept(self) -> dict[str, Block]:
        blocks, index = self.whole.blocks, self.whole.block_index
        return {s.patient: blocks[index[entry.key]] for entry in self._lists for s in entry.surgeries}

    def _changes(self, blocks: Sequence[ScheduledBlock]) -> Iterator[str]:
        now = defaultdict(list)
        for entry, surgery in ((b, s) for b in blocks for s in b.surgeries):
            now[surgery.patient].append((entry.key, surgery.offset))
        for entry, surgery in ((b, s) for b in self._lists for s in b.surgeries):
            if now[name := surgery.patient] != [(entry.key, surgery.offset)]:
                how = "moved or booked again" if now[name] else "taken off"
                yield f"patient {name} is {how}, but their booking in {self._kept[name]} is in the past"

    def _busy_minutes(self) -> int:
        """As rule 9 counts them. Those who have left the list since took their minutes too."""
        whole, cases = self.whole, defaultdict(list)
        for name, block in self._kept.items():
            cases[block.key].append(whole.patient(name).duration)
        for entry in self.past.left if self.past else ():
            cases[entry.key] += (surgery.minutes for surgery in entry.surgeries)
        known = (own for key, own in cases.items() if own and key in whole.block_index)
        return sum(sum(own) + whole.least_turnover * (len(own) - 1) for own in known)

    def _left_of(self, stock: Stock) -> Stock:
        days, used = self.whole.days, Counter[int]()
        for use in (use for use in stock.uses if use.patient in self._kept):
            first = self._kept[use.patient].day + use.first
            for day in range(max(0, first), min(days, first + use.days)):
                used[day // stock.period] += use.amount
        return evolve(stock, capacity=[max(0, n - used[k]) for k, n in enumerate(stock.capacities(days))])

    @cached_property
    def _overnight(self) -> list[tuple[Limit, bool]]:
        """What past lists hold into the first open day, and whether barring others from it is exact."""
        whole, found = self.whole, list[tuple[Limit, bool]]()
        late = {name: b for name, b in self._kept.items() if b.span[1] > DAY * whole.book_from}
        if not late:
            return found
        plugged = (limit for limit in self.asked.limits if isinstance(limit, Held))
        ahead = [block for block in whole.blocks if block.day >= whole.book_from]
        for held in (*surgeons_places(whole), *held_resources(whole), *plugged):
            holding = {block for name, block in late.items() if name in held.patients}
            met = {block: _overlapping(block, holding) for block in ahead}
            crowded = [b for b, n in met.items() if n and n + _overlapping(b, ahead) > held.count]
            if crowded:
                bar = Barred(f"{held.name}, still busy from the day before", held.patients, crowded)
                found.append((bar, all(met[block] >= held.count for block in crowded)))
        return found


def remainder_of(instance: Instance, schedule: Schedule, demands: Demands) -> Remainder:
    """What is open of the instance, after the past that the schedule records."""
    whole = closed_before(instance, demands.book_from)
    return Remainder(whole, demands, recorded_past(whole, schedule))


def _overlapping(block: Block, others: Iterable[Block]) -> int:
    return sum(overlap(block.span, other.span) for other in others)


def _done(patient: Patient) -> Patient:
    """Nothing asks for them, and their only day is closed."""
    free = evolve(patient, priority=0, delay_cost=0, late_cost=0, urgency=None, due_day=None)
    return evolve(free, mandatory=False, pin=None, earliest_day=None, latest_day=0)
