"""Finds a small set of demands that can't all be met.

A demand leaves the conflict only once a solve without it ends infeasible, so what remains is always proven.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Literal

from attrs import evolve, frozen

from orsched.analysis.shortlist import Shortlister
from orsched.analysis.trials import Trials
from orsched.model.instance import Instance, Patient, PerDay, Ward, on_day
from orsched.model.notice import Notice, notices
from orsched.model.schedule import Status
from orsched.model.values import MAX_WHOLE
from orsched.model.wording import some_of

# Up to here the compact MILP is quick, and it settles what the relaxations leave open.
MAX_COMPACT_PATIENTS = 12


@frozen
class Demand:
    """Something that can be waived. `who` is a patient, a ward or a surgeon."""

    kind: Literal["patient", "beds", "minutes", "absences", "days", "room", "policy"]
    who: str = ""
    day: int = 0


class Conflict:
    """Starts as all demands but the minimum utilization. The blocks themselves are never waived."""

    def __init__(self, trials: Trials) -> None:
        self._trials, self._instance = trials, trials.instance
        self._shortlister = Shortlister(trials.instance)
        self._places = {
            ward.id: tuple(places)
            for ward, places in zip(self._instance.wards, trials.problem.free_beds.tolist(), strict=True)
        }
        # Those who compete for the same things stand together, so that whole groups go at once.
        mandatory = sorted(
            (p for p in self._instance.patients if p.mandatory), key=lambda p: (p.specialty, p.surgeon or "")
        )
        self._patients = [Demand("patient", patient.id) for patient in mandatory]
        self._limits = list(self._limits_on(mandatory))
        self._minimal = True

    def verdict(self, share: float) -> Status:
        return self._solve([*self._patients, *self._limits], share) if self._patients else "feasible"

    def narrowed(self) -> list[Notice]:
        """Shrink the conflict, which must be known to be one, and put it in words."""
        if not self._patients:
            text = (
                "No patient is mandatory and there is no minimum utilization, so this input has a schedule."
            )
            return [Notice(text, "schedule_exists")]
        patients = self._shrunk(
            self._patients, lambda rest: bool(rest) and self._clash([*rest, *self._limits])
        )
        named = [self._instance.patient(demand.who) for demand in patients]
        limits = self._shrunk(list(self._limits_on(named)), lambda rest: self._clash([*patients, *rest]))
        lines = [
            "These demands can't all be met:",
            f"- Mandatory: {some_of(sorted(patient.id for patient in named), 30)}.",
            *(f"- {line}" for line in self._described(limits)),
            *self._block_time(named, limits),
        ]
        if self._minimal:
            lines.append("Waiving any one of these patients ends this conflict; the week may hold others.")
        else:
            lines.append("A longer time limit may narrow this down.")
        return notices("conflicting_demands", *lines)

    def _shrunk(self, demands: list[Demand], clash: Callable[[list[Demand]], bool]) -> list[Demand]:
        """Drop runs of demands while the rest still clash: all at first, then halves, down to single ones."""
        size = len(demands)
        while size:
            k = 0
            while k < len(demands):
                if self._trials.budget.expired():
                    self._minimal = False
                    return demands
                if clash(rest := demands[:k] + demands[k + size :]):
                    demands = rest
                else:
                    k += size
            size = 0 if size == 1 else (min(size, len(demands)) + 1) // 2
        return demands

    def _clash(self, demands: Sequence[Demand]) -> bool:
        status = self._solve(demands, 0.15)
        self._minimal &= status != "unknown"
        return status == "infeasible"

    def _solve(self, demands: Sequence[Demand], share: float) -> Status:
        instance, kept = self._instance, set(demands)

        def as_demanded(patient: Patient) -> Patient:
            if Demand("days", patient.id) not in kept:
                patient = evolve(patient, earliest_day=None, latest_day=None)
            return evolve(
                patient, priority=0, room=patient.room if Demand("room", patient.id) in kept else None
            )

        def per_day(kind: Literal["beds", "minutes"], who: str, limits: PerDay) -> PerDay:
            days = range(instance.days)
            return tuple(on_day(limits, d) if Demand(kind, who, d) in kept else MAX_WHOLE for d in days)

        wards = [Ward(id=name, beds=per_day("beds", name, places)) for name, places in self._places.items()]
        surgeons = [
            evolve(
                s,
                max_minutes=None if s.max_minutes is None else per_day("minutes", s.id, s.max_minutes),
                away=s.away if Demand("absences", s.id) in kept else (),
            )
            for s in instance.surgeons
        ]
        relaxed = self._shortlister.only(
            as_demanded(instance.patient(d.who)) for d in demands if d.kind == "patient"
        )
        relaxed = evolve(relaxed, wards=tuple(wards), surgeons=tuple(surgeons))
        policy = {} if Demand("policy") in kept else {"policy": "open"}
        options: dict[str, Any] = {"min_utilization": 0, "extra_weekend_beds": 0, **policy}
        for method in ("cg", "compact")[: 1 + (len(relaxed.patients) <= MAX_COMPACT_PATIENTS)]:
            result = self._trials.solve(relaxed, share, "looking for a conflict", method=method, **options)
            if result.status != "unknown":
                break
        return result.status

    def _limits_on(self, patients: Sequence[Patient]) -> Iterator[Demand]:
        """The limits that could matter to the patients. The last are the likeliest to be named."""
        instance, days = self._instance, range(self._instance.days)
        yield Demand("policy")
        yield from (Demand("room", p.id) for p in patients if p.room)
        yield from (Demand("days", p.id) for p in patients if p.earliest_day or p.latest_day is not None)
        team = {patient.surgeon for patient in patients}
        for surgeon in (surgeon for surgeon in instance.surgeons if surgeon.id in team):
            yield from [Demand("absences", surgeon.id)] * bool(surgeon.away)
            yield from (Demand("minutes", surgeon.id, d) for d in days if surgeon.max_minutes is not None)
        for ward in dict.fromkeys(patient.ward_id for patient in patients if patient.los):
            yield from (Demand("beds", ward, d) for d in reversed(days))

    def _described(self, limits: Sequence[Demand]) -> Iterator[str]:
        instance = self._instance
        surgeons = {surgeon.id: surgeon for surgeon in instance.surgeons}
        groups = defaultdict(list)
        for limit in limits:
            groups[limit.kind, limit.who].append(limit.day)
        for (kind, who), days in reversed(groups.items()):
            if kind == "beds":
                beds = [f"{self._places[who][d]} on {instance.day_name(d)}" for d in sorted(days)]
                yield f"Free beds in ward {who}: {some_of(beds)}."
            elif kind == "minutes":
                most = [
                    f"{on_day(surgeons[who].max_minutes or 0, d)} on {instance.day_name(d)}" for d in days
                ]
                yield f"Operating minutes of surgeon {who}: {some_of(most)}."
            elif kind == "absences":
                away = sorted({a.day for a in surgeons[who].away if a.day < instance.days})
                yield f"Absences of surgeon {who}: {some_of([instance.day_name(d) for d in away])}."
            elif kind == "days":
                yield f"Allowed days of {who}: {_window(instance, instance.patient(who))}."
            elif kind == "room":
                yield f"Room of {who}: {instance.patient(who).room}."
            else:
                yield "The policy on who may share a block."

    def _block_time(self, patients: Sequence[Patient], limits: Sequence[Demand]) -> Iterator[str]:
        instance = self._instance
        takers = [
            b for b in instance.blocks if any(instance.takes(b, s) for s in {p.specialty for p in patients})
        ]
        lines = f"- The blocks that take their specialties: {len(takers)}"
        if not any(limit.kind in ("beds", "minutes") for limit in limits):
            lines += (
                f", of {sum(b.minutes for b in takers):,} minutes in all, for "
                f"{sum(p.duration for p in patients):,} minutes of surgery and its turnovers"
            )
            team = [patient.surgeon for patient in patients if patient.surgeon]
            if len(set(team)) < len(team):
                lines += ", with no surgeon in two rooms at once"
        yield f"{lines}."


def _window(instance: Instance, patient: Patient) -> str:
    last = instance.days - 1 if patient.latest_day is None else min(patient.latest_day, instance.days - 1)
    return " to ".join(dict.fromkeys(instance.day_name(day) for day in (patient.earliest_day or 0, last)))
