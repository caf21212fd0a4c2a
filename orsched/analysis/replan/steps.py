"""Rebuilds a plan in steps. Each secures something that the later ones may not undo."""

import math
from collections.abc import Collection, Mapping
from itertools import pairwise
from statistics import fmean
from typing import Any

from attrs import evolve

from orsched.analysis.costless import without_own_costs
from orsched.analysis.shortlist import Shortlister, bystander
from orsched.analysis.trials import Trials
from orsched.kernel.run.releasing import no_later
from orsched.model.changes import slots
from orsched.model.patient import Patient
from orsched.model.rules import broken_rules
from orsched.model.schedule import Schedule, lay_out
from orsched.model.values import MAX_NUMBER

# Patient ids, each with the day they are tied to, if any.
Days = Mapping[str, int | None]

# A priority this many times the next lower one is a rank, such as "must go", and not a score.
RANK_STEP = 100
# The share of a booking's worth that only breaks ties.
TIE_BREAK = 1e-4


class Rebooking:
    """`plan` is the latest plan. Only its blocks mean anything: it was solved with other priorities.

    `gentle` asks for the cheapest small change: priority alone decides who goes, and rooms stay if they can.
    Urgent-first ranks only the patients whom a step is about, so the urgent who wait displace nobody.
    No cost outweighs a booked day: the steps that keep days solve without costs.
    """

    def __init__(self, trials: Trials, old: Schedule, *, gentle: bool = False) -> None:
        self._trials, self._old, self._gentle = trials, old, gentle
        self._instance = instance = trials.instance
        self._objective = trials.ranking.objective
        self._shortlister = Shortlister(instance)
        self._mandatory = [p.id for p in instance.patients if p.required]
        self._old_day: dict[str, int] = {}
        self._undisturbed: dict[str, int] = {}  # their own block is still there, and could take them
        for entry in old.blocks:
            block = instance.block_index.get(entry.key)
            for name in (s.patient for s in entry.surgeries if s.patient in instance.patient_index):
                self._old_day[name] = entry.day
                if block is not None and trials.problem.eligible[block, instance.patient_index[name]]:
                    self._undisturbed[name] = entry.day
        # A booking is worth keeping for itself: as much as an ordinary priority, on top of its own.
        self._booking = ordinary_priority([instance.patient(name).priority for name in self._old_day])
        self._booking *= TIE_BREAK if gentle else 1
        self._secured: dict[str, int | None] = {}
        self.plan: Schedule | None = None

    def keep_bookings(self) -> None:
        """Find places for the mandatory, and keep on their day as many as that leaves room for."""
        if self._take_old_lists():
            return
        tied = {name: self._undisturbed.get(name) for name in self._mandatory}
        others = {name: day for name, day in self._undisturbed.items() if name not in tied}
        if self._attempt(tied, others, 0.35) or all(day is None for day in tied.values()):
            return
        # The mandatory can't all keep their days. See which can, and let the rest move.
        new = {name: None for name, day in tied.items() if day is None}
        if self._attempt(new, {name: day for name, day in tied.items() if name not in new}, 0.2):
            tied, self.plan = {name: self._secured.get(name) for name in tied}, None
            if self._attempt(tied, others, 0.35):
                return
        self._attempt(dict.fromkeys(tied), others, 0.35)

    def rebook_displaced(self) -> None:
        """Offer those who lost their place another on the same day, then on any day."""
        for name in self._mandatory:
            if self._secured.get(name) is None and self._may_keep_day(name) and self._goes_on():
                self._attempt({**self._secured, name: self._old_day[name]}, {}, 0.1)
        same_day = {name: self._old_day[name] for name in self._displaced() if self._may_keep_day(name)}
        if same_day and self._goes_on():
            self._attempt(self._secured, same_day, 0.2)
        if self._displaced() and self._goes_on():
            displaced = dict.fromkeys(self._displaced())
            self._attempt(self._secured, displaced, 0.25, at_cost=self._objective.has_costs)

    def fill(self, share: float, *, keep_rooms: bool, without: Collection[str] = ()) -> None:
        """Give the time that is left to waiting patients, by their real worth."""
        if self.plan is None or not self._goes_on():
            return
        rooms = {s.patient: b.room for b in self.plan.blocks for s in b.surgeries} if keep_rooms else {}
        patients = [
            evolve(_tied(p, self._secured[p.id]), mandatory=True, urgency=None, room=rooms.get(p.id, p.room))
            if p.id in self._secured
            else bystander(p)
            if p.id in without
            else p
            for p in self._instance.patients
            # Utilization is measured by the whole list's least turnover, and may need anyone.
            if p.id not in without or p.id in self._secured or self._trials.min_utilization
        ]
        self._adopt(self._solve(patients, share, "filling free time", at_cost=True))

    def reach_utilization(self) -> None:
        """Give up bookings, as few as can be, to reach the minimum utilization."""
        if self.plan is not None and not self._trials.is_legal(self.plan) and self._goes_on():
            patients = [self._reweighted(p, self._secured) for p in self._instance.patients]
            patients = [evolve(p, mandatory=p.id in self._mandatory) for p in patients]
            if self._adopt(self._solve(patients, 0.5, "reaching the utilization")):
                self._secure(self._secured)
                if self._objective.has_costs:
                    self.fill(0.3, keep_rooms=False)

    def honours(self, schedule: Schedule) -> bool:
        """Whether the schedule keeps all that the steps have secured."""
        days = {patient.id: day for patient, day in schedule.operated(self._instance)}
        return all(name in days and day in (None, days[name]) for name, day in self._secured.items())

    def _take_old_lists(self) -> bool:
        instance, blocks = self._instance, []
        for entry in self._old.blocks:
            if names := [s.patient for s in entry.surgeries if s.patient in self._undisturbed]:
                if entry.key not in instance.block_index:
                    return False
                block = instance.blocks[instance.block_index[entry.key]]
                blocks.append(lay_out(instance, block, [instance.patient(name) for name in names]))
        broken = broken_rules(instance, blocks, evolve(self._trials.demands, min_utilization=0))
        if broken or not self._undisturbed.keys() >= set(self._mandatory):
            return False
        self._adopt(Schedule(status="feasible", blocks=tuple(blocks)))
        self._secure(self._undisturbed)
        return True

    def _attempt(self, required: Days, wanted: Days, share: float, *, at_cost: bool = False) -> bool:
        """Place all the required and the most of the wanted. Rooms change only if that helps.

        `at_cost`: only those of the wanted who are worth what their place costs.
        """
        days = {**required, **wanted}
        patients = [
            evolve(_tied(p, required[p.id]), mandatory=True, priority=0, urgency=None)
            if p.id in required
            else evolve(self._favoured(p) if at_cost else self._reweighted(p, wanted), mandatory=False)
            for p in map(self._instance.patient, days)
        ]
        rooms = {
            s.patient: block.room
            for block in (self.plan or self._old).blocks
            for s in block.surgeries
            if days.get(s.patient) == block.day and (self.plan or s.patient in self._undisturbed)
        }
        found = False
        for kept, part in (rooms, 0.4), ({}, 0.7):
            placed = [evolve(p, room=kept.get(p.id, p.room)) for p in patients]
            result = self._solve(
                placed, share * part, "keeping bookings", at_cost=at_cost, min_utilization=0, gap=0
            )
            if self._adopt(result):
                found = True
                self._secure(days)
            if not rooms or (found and (self._gentle or self._secured.keys() >= days.keys())):
                break
        return found

    def _reweighted(self, patient: Patient, days: Days) -> Patient:
        # Halved, so that the sum stays a legal priority.
        worth = (self._worth(patient, days.get(patient.id)) + self._booking * (patient.id in days)) / 2
        urgency = patient.urgency if patient.id in days else None
        return evolve(_tied(patient, days.get(patient.id)), priority=worth, urgency=urgency)

    def _worth(self, patient: Patient, day: int | None) -> float:
        """As a priority. With no day, the most that they can be worth."""
        return (
            patient.priority
            if day is None
            else min(patient.priority, max(0.0, self._objective.worth(patient, day)))
        )

    def _favoured(self, patient: Patient) -> Patient:
        return evolve(patient, priority=min(MAX_NUMBER, patient.priority + TIE_BREAK * self._booking))

    def _solve(
        self, patients: list[Patient], share: float, phase: str, *, at_cost: bool = False, **changes: Any
    ) -> Schedule:
        instance = self._shortlister.only(patients)
        if self._objective.has_costs and not at_cost:
            instance, limits = without_own_costs(instance, self._trials.demands.limits)
            changes |= {"limits": limits, "costs": ()}
        return self._trials.solve(instance, share, phase, self.plan or self._old, **changes)

    def _adopt(self, result: Schedule) -> bool:
        if result.found:
            self.plan = result
            if self._trials.is_legal(result):
                self._trials.objective = self._trials.ranking.value(result)
        return result.found

    def _secure(self, names: Collection[str]) -> None:
        operated = self.plan.operated(self._instance) if self.plan else ()
        self._secured = {
            p.id: day if day == self._old_day.get(p.id) else None for p, day in operated if p.id in names
        }

    def _displaced(self) -> list[str]:
        somewhere, index = self._trials.problem.eligible, self._instance.patient_index
        return [n for n in self._old_day if n not in self._secured and somewhere[:, index[n]].any()]

    def _may_keep_day(self, name: str) -> bool:
        problem = self._trials.problem
        that_day = problem.day == self._old_day.get(name, -1)
        return bool(problem.eligible[that_day, self._instance.patient_index[name]].any())

    def _goes_on(self) -> bool:
        return self.plan is not None and not self._trials.budget.expired()


def ordinary_priority(priorities: Collection[float]) -> float:
    """The mean of the lowest rank; 1 if nobody has a priority. A higher rank would drown all the others."""
    steps = pairwise(sorted(priorities))
    top = next((low for low, high in steps if high >= RANK_STEP * low > 0), math.inf)
    return fmean([priority for priority in priorities if priority <= top] or [1]) or 1


def released(trials: Trials, old: Schedule, plan: Schedule) -> Schedule:
    """The plan in as few sessions as can be, where whoever has kept their old day still does."""
    before, now = ({name: slot.day for name, slot in slots(one).items()} for one in (old, plan))
    kept = dict(before.items() & now.items())
    patients = (
        no_later(_tied(p, kept.get(p.id)), now[p.id]) if p.id in now else p for p in trials.instance.patients
    )
    week = evolve(trials.instance, patients=tuple(patients))
    return trials.solve(week, 0.75, "releasing sessions", plan, release_sessions=True)


def _tied(patient: Patient, day: int | None) -> Patient:
    return patient if day is None else evolve(patient, earliest_day=day, latest_day=day)
