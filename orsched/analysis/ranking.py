"""Which of two plans is better, and what solves have proven of a plan.

Under urgent-first the counts of urgent patients rank before the objective. A solve's bound then holds only
for plans with at least its own counts, and a better plan may have a lower value.
"""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from operator import le

from attrs import frozen

from orsched.analysis.sums import difference
from orsched.model.instance import Instance
from orsched.model.notice import Notice
from orsched.model.objective import Cost, Objective
from orsched.model.patient import Patient
from orsched.model.schedule import Schedule
from orsched.model.wording import listed


@frozen
class Side:
    """One side of a comparison: its best plan, and the solves whose proofs hold for it."""

    plan: Schedule
    proofs: Sequence[Schedule]


@frozen
class Lead:
    """What the looser side has over the tighter."""

    value: float  # below 0 only where `urgent` makes up for it
    limits: (
        tuple[float, float] | None
    )  # on that, between the best possible plans; None if counts are unproven
    urgent: dict[int, int]  # more patients by class, where the counts differ


@frozen
class Ranking:
    instance: Instance
    urgent_first: int | None
    costs: tuple[Cost, ...] = ()  # of the rule plugins

    @cached_property
    def objective(self) -> Objective:
        return Objective(self.instance, self.costs)

    @cached_property
    def classes(self) -> list[int]:
        """Those that go first and that any patient has."""
        last = self.urgent_first or 0
        return sorted({p.urgency for p in self.instance.patients if p.urgency and p.urgency <= last})

    def counts(self, plan: Schedule) -> tuple[int, ...]:
        """One for each of `classes`."""
        booked = Counter(patient.urgency for patient, _ in plan.operated(self.instance) if self.classes)
        return tuple(booked[urgency] for urgency in self.classes)

    def by_class(self, plan: Schedule) -> dict[int, int]:
        return dict(zip(self.classes, self.counts(plan), strict=True))

    def more_urgent(self, plan: Schedule, other: Schedule) -> dict[int, int]:
        """How many more `plan` holds, for each class in which they differ."""
        both = zip(self.classes, self.counts(plan), self.counts(other), strict=True)
        return {urgency: one - another for urgency, one, another in both if one != another}

    def value(self, plan: Schedule) -> float:
        """By this instance's priorities and costs, whichever the plan was solved with."""
        return self.objective.value(plan.blocks)

    def key(self, plan: Schedule) -> tuple[tuple[int, ...], float]:
        return self.counts(plan), self.value(plan)

    def precedence(self, patient: Patient) -> tuple[float, float]:
        """The higher, the stronger their claim to a place."""
        first = patient.urgency and patient.urgency <= (self.urgent_first or 0)
        return -(patient.urgency or 0) if first else -math.inf, patient.priority

    def best(self, *plans: Schedule) -> Schedule:
        """The earliest, if they tie."""
        return max((plan for plan in plans if plan.found), key=self.key)

    def beats(self, plan: Schedule, other: Schedule) -> bool:
        return (self.counts(plan), self.difference(self.value(plan), self.value(other))) > (
            self.counts(other),
            0,
        )

    def bounds(self, plan: Schedule, proofs: Iterable[Schedule]) -> list[float]:
        """Those of the proofs' bounds that hold for plans with the counts of this one."""
        own = self.counts(plan)
        return [p.bound for p in proofs if p.bound is not None and all(map(le, self.counts(p), own))]

    def bound(self, side: Side) -> float:
        """The lowest of them, or the plain one. It is the plan's value if a solve can't tell them apart."""
        value = self.value(side.plan)
        bound = min(self.bounds(side.plan, side.proofs), default=self.plain_bound)
        return bound if self.difference(bound, value) > 0 else value

    @cached_property
    def plain_bound(self) -> float:
        """Costs are never negative, so nobody is worth more than their priority."""
        return math.fsum(patient.priority for patient in self.instance.patients)

    def _best_counts(self, proofs: Iterable[Schedule]) -> list[tuple[int, ...]]:
        """Counts that no plan can beat."""
        return [self.counts(p) for p in proofs if p.found and "urgent_unproven" not in p.warning_kinds]

    def counts_proven(self, side: Side) -> bool:
        return not self.classes or self.counts(side.plan) in self._best_counts(side.proofs)

    def contradicts(self, plan: Schedule, proofs: Sequence[Schedule]) -> bool:
        """Whether this legal plan is one that a solve claims to have ruled out."""
        return (
            any(proof.status == "infeasible" for proof in proofs)
            or any(self.difference(bound, self.value(plan)) < 0 for bound in self.bounds(plan, proofs))
            or any(counts < self.counts(plan) for counts in self._best_counts(proofs))
        )

    def is_proven(self, side: Side) -> bool:
        return self.counts_proven(side) and self.bound(side) == self.value(side.plan)

    def lead(self, loose: Side, tight: Side) -> Lead:
        """Every plan of `tight` must be one of `loose` too."""
        loose = Side(self.best(tight.plan, loose.plan), loose.proofs)
        found, base = self.value(loose.plan), self.value(tight.plan)
        gain, urgent = self.difference(found, base), self.more_urgent(loose.plan, tight.plan)
        if not (self.counts_proven(loose) and self.counts_proven(tight)):
            return Lead(gain, None, urgent)
        least, most = self.difference(found, self.bound(tight)), self.difference(self.bound(loose), base)
        return Lead(gain, (min(gain, least if urgent else max(0.0, least)), max(gain, most)), urgent)

    def difference(self, one: float, other: float) -> float:
        """Between two values of the instance's plans."""
        terms = self.plain_bound * self.objective.has_costs
        return difference(one, other, self.instance.least_priority, terms)


def unproven_counts(by_class: Mapping[int, int]) -> Notice:
    held = listed([f"{count} of urgency class {urgency}" for urgency, count in by_class.items()])
    text = f"The plan holds {held}. More are not ruled out; a longer time limit may settle that."
    return Notice(text, "urgent_unproven")
