"""The demands on some patients, and the week in which only some of those are made.

That week has no costs, and none of the fields that state limits. The limits that are kept reach it as a
rule plugin's would.
"""

from collections.abc import Collection, Iterator, Sequence

from attrs import evolve, frozen

from orsched.analysis.shortlist import Shortlister
from orsched.model.instance import Block, Instance, Surgeon
from orsched.model.limit_words import words_of
from orsched.model.limits import Barred, Held, Limit, ListCap, Stock, among
from orsched.model.patient import Patient
from orsched.model.values import MAX_WHOLE
from orsched.plugin_api import Problem


@frozen
class Demand:
    """What can be waived. Its kind is a limit's, or patient, policy, order, change_over or margin."""

    kind: str
    patient: str = ""  # whose demand it is, or else
    limit: Limit | None = None
    period: int = 0  # of a stock


class Relaxer:
    """The blocks, their specialties and the one room of a patient's own surgeon are never waived."""

    def __init__(self, problem: Problem) -> None:
        self._instance = instance = problem.instance
        self._limits = [limit for limit in problem.limits if not self._is_fixed(limit)]
        self._has_margin = problem.cases.variance is not None
        self._shortlister = Shortlister(instance)
        self._blocks = tuple(
            Block(room=b.room, day=b.day, start=b.start, minutes=b.minutes, specialties=b.specialties)
            for b in instance.blocks
        )

    def demands_on(self, patients: Sequence[Patient]) -> list[Demand]:
        """The limits that could matter to the patients. The last are the likeliest to be named."""
        instance = self._instance
        present = self._shortlister.only(patients).patients
        demands = [Demand("policy")]
        if instance.usable_minutes != tuple(block.minutes for block in instance.blocks):
            demands.append(Demand("change_over"))
        demands += [Demand("margin")] * self._has_margin
        demands += [Demand("order", patient.id) for patient in present if patient.order]
        cut = among(self._limits, {patient.id for patient in present})
        for limit, part in reversed(list(zip(self._limits, cut, strict=True))):
            demands += self._parts(limit, part)
        return list(dict.fromkeys(demands))

    def week(self, demands: Collection[Demand]) -> tuple[Instance, list[Limit]]:
        """The instance and limits that make just these demands, the policy and the margin aside."""
        kept, whole = set(demands), self._instance
        short = self._shortlister.only(whole.patient(d.patient) for d in demands if d.kind == "patient")
        patients = tuple(
            Patient(
                id=p.id,
                specialty=p.specialty,
                priority=0,
                duration=p.duration,
                duration_sd=p.duration_sd,
                surgeon=p.surgeon,
                mandatory=Demand("patient", p.id) in kept,
                order=p.order if Demand("order", p.id) in kept else None,
            )
            for p in short.patients
        )
        instance = Instance(
            start_date=whole.start_date,
            days=whole.days,
            rooms=whole.rooms,
            blocks=self._blocks,
            patients=patients,
            surgeons=tuple(Surgeon(id=name, rooms=len(whole.rooms) or 1) for name in whole.rooms_at_once),
            turnover=evolve(
                short.turnover, between_blocks=whole.turnover.between_blocks * (Demand("change_over") in kept)
            ),
        )
        limits = (self._demanded(limit, kept) for limit in self._limits)
        return instance, [evolve(limit, name=limit.kind) for limit in limits if limit]

    def _is_fixed(self, limit: Limit) -> bool:
        if isinstance(limit, Held) and limit.kind == "surgeon" and limit.count == 1:
            return all(self._instance.patient(name).surgeon == limit.name for name in limit.patients)
        return limit.kind == "specialty"

    def _parts(self, limit: Limit, part: Limit) -> Iterator[Demand]:
        """`part` is the limit as it bears on the patients in question."""
        if isinstance(part, Stock):
            periods = len(part.capacities(self._instance.days)) if part.uses else 0
            yield from (Demand(limit.kind, limit=limit, period=k) for k in reversed(range(periods)))
        elif isinstance(part, Barred) and words_of(limit).personal:
            yield from (Demand(limit.kind, name) for name in sorted(part.patients) if part.blocks)
        elif isinstance(part, ListCap) or part.patients:
            yield Demand(limit.kind, limit=limit)

    def _demanded(self, limit: Limit, kept: Collection[Demand]) -> Limit | None:
        if isinstance(limit, Stock):
            capacities = limit.capacities(self._instance.days)
            holds = [Demand(limit.kind, limit=limit, period=k) in kept for k in range(len(capacities))]
            capacity = [
                min(n, MAX_WHOLE) if on else MAX_WHOLE for n, on in zip(capacities, holds, strict=True)
            ]
            return evolve(limit, capacity=capacity) if any(holds) else None
        if isinstance(limit, Barred) and words_of(limit).personal:
            names = [name for name in limit.patients if Demand(limit.kind, name) in kept]
            return evolve(limit, patients=names) if names else None
        return limit if Demand(limit.kind, limit=limit) in kept else None
