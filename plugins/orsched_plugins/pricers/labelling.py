"""Exact pricing as a resource-constrained longest path, by labelling. Written to be read.

A label is a list under construction. Labels are taken up shortest first, and each is extended by every
patient who still fits. Two things keep their number down:

- Dominance. A label is dropped if one with the same future was no longer and worth at least as much.
- A ceiling. A label is dropped if even the best use of its spare minutes can't beat the best list so far.
"""

import heapq
import math
from collections.abc import Callable, Hashable, Iterator
from typing import NamedTuple

from orsched.plugin_api import Budget, Priced, Subproblem
from orsched_plugins.pricers.margins import with_margins
from orsched_plugins.pricers.shortcuts import best_lists, grouping_is_safe, turnover_range, worth_trying

# Waiting labels take about 250 bytes each. Past this many the search gives up its proof, not the machine.
MOST_LABELS = 2_000_000


class Case(NamedTuple):
    patient: int
    surgeon: int  # -1: none
    duration: int
    profit: float
    fee: float  # the surgeon's dual, paid once however many of their cases the list has
    holds: frozenset[int]  # their surgeons and equipment


class Label(NamedTuple):
    minutes: int  # first, so that a heap of labels yields the shortest
    loss: float  # the value, negated, so that the best of equally long labels comes first
    patients: tuple[int, ...]
    fees: float  # what it has paid for surgeons and equipment


class LabellingPricer:
    heeds_hospital_rules = True

    def price(self, subproblem: Subproblem, budget: Budget) -> Priced:
        return with_margins(self._price, subproblem, budget)

    def _price(self, subproblem: Subproblem, budget: Budget) -> Priced:
        search = Labelling(subproblem, budget)
        if not search.tabulate_ceilings():
            return Priced([])
        # The quick try keeps one label of each length. It also gives the proof a list to beat.
        search.run(future=lambda label: label.minutes)
        proven = subproblem.exact and search.run(future=search.future)
        bound = search.best if proven else max(search.best, search.with_fees[subproblem.minutes + search.gap])
        return Priced(best_lists(subproblem, search.found), bound)


class Labelling:
    def __init__(self, subproblem: Subproblem, budget: Budget) -> None:
        self.subproblem, self.budget = subproblem, budget
        patients, cases = worth_trying(subproblem), subproblem.cases
        self.cases = sorted(map(self._case, patients.tolist()), key=lambda case: case.surgeon)
        self.position = {case.patient: k for k, case in enumerate(self.cases)}
        # Where grouping by surgeon is safe, one order of each set is enough: that of `self.cases`.
        self.one_order = grouping_is_safe(cases)
        # Unlike a case's own surgeon, these can come back anywhere in that order.
        self.further = {held for p in patients for held in cases.needs[p]} if cases.needs else set()
        self.gap = turnover_range(cases, patients)[0]  # the least turnover
        self.best = subproblem.threshold
        self.found: list[tuple[int, ...]] = []
        self.with_fees: list[float] = []
        self.without_fees: list[float] = []

    def _case(self, patient: int) -> Case:
        sub = self.subproblem
        surgeon = int(sub.cases.surgeon[patient])
        fee = float(sub.surgeon_cost[surgeon]) if surgeon >= 0 else 0.0
        holds = frozenset(sub.cases.held([patient]))
        return Case(
            patient, surgeon, int(sub.cases.duration[patient]), float(sub.profit[patient]), fee, holds
        )

    def run(self, future: Callable[[Label], Hashable]) -> bool:
        """Search, adding to `found`. False if it was cut short."""
        waiting = [Label(0, 0.0, (), 0.0)]
        least_loss: dict[Hashable, float] = {}
        while waiting:
            if self.budget.expired() or len(waiting) + len(least_loss) > MOST_LABELS:
                return False
            label = heapq.heappop(waiting)
            state = future(label)
            if least_loss.get(state, math.inf) <= label.loss:
                continue  # dominated: the labels before it were no longer
            least_loss[state] = label.loss
            for longer in self.extensions(label):
                heapq.heappush(waiting, longer)
        return True

    def future(self, label: Label) -> Hashable:
        """All that decides how a label can go on, its minutes apart."""
        sub, last = self.subproblem, label.patients[-1:]
        if not self.one_order:
            return last, tuple(sorted(label.patients))
        paid = frozenset(self.further and self.further & sub.cases.held(label.patients))
        return last, paid, tuple(cap.left(label.patients) for cap in sub.caps)

    def extensions(self, label: Label) -> Iterator[Label]:
        """The label with one more patient, in every way that fits and could lead to a best list."""
        sub, patients = self.subproblem, label.patients
        paid = sub.cases.held(patients)
        first = self.position[patients[-1]] + 1 if patients and self.one_order else 0
        for case in self.cases[first:]:
            if label.minutes + case.duration > sub.minutes or case.patient in patients:
                continue
            turnover = sub.cases.turnover(patients[-1], case.patient) if patients else 0
            minutes = label.minutes + turnover + case.duration
            if minutes > sub.minutes or not self._may_add(patients, case.patient):
                continue
            fee = sum(float(sub.held_cost[held]) for held in case.holds - paid)
            value, fees = case.profit - fee - label.loss, label.fees + fee
            if value > self.best:
                self.best = value
                self.found.append((*patients, case.patient))
            if value + self.ceiling(sub.minutes - minutes, fees) > self.best:
                yield Label(minutes, -value, (*patients, case.patient), fees)

    def _may_add(self, patients: tuple[int, ...], patient: int) -> bool:
        sub = self.subproblem
        in_order = not patients or sub.cases.may_follow(patients[-1], patient)
        return in_order and all(cap.left((*patients, patient)) >= 0 for cap in sub.caps)

    def ceiling(self, spare_minutes: int, fees_paid: float) -> float:
        """The most that the spare minutes can add. Surgeons who are already paid cost nothing more."""
        return min(self.without_fees[spare_minutes], self.with_fees[spare_minutes] + fees_paid)

    def tabulate_ceilings(self) -> bool:
        """Solve two knapsacks, for any number of minutes, as if every turnover were the least one."""
        # The first case needs no turnover, so an empty block has room for one more.
        free = charged = hired = [0.0] * (self.subproblem.minutes + self.gap + 1)
        surgeon = None
        for case in self.cases:
            if self.budget.expired():
                return False
            if case.surgeon != surgeon:
                surgeon, hired = case.surgeon, [value - case.fee for value in charged]
            free = _with_item(free, case.duration + self.gap, case.profit)
            hired = _with_item(hired, case.duration + self.gap, case.profit)
            charged = list(map(max, charged, hired))
        self.without_fees, self.with_fees = free, charged
        return True


def _with_item(best: list[float], size: int, profit: float) -> list[float]:
    """A knapsack's best value for each capacity, once it may also take this item."""
    return best[:size] + [max(skip, rest + profit) for skip, rest in zip(best[size:], best, strict=False)]
