"""Where a patient could go, who fits a session, and why not, with everyone else where they are."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np
from attrs import evolve

from orsched.kernel.plans import booked, plan_of
from orsched.kernel.problem import build_problem
from orsched.kernel.reasons.obstacles import Obstacles
from orsched.kernel.reasons.sentences import reasons
from orsched.model.instance import Instance
from orsched.model.notice import Notice
from orsched.model.patient import Patient
from orsched.model.rules import Demands
from orsched.model.schedule import Schedule, ScheduledBlock
from orsched.plugin_api import Plan

STANDBY = 2  # patients for a list


class Vacancies:
    """Works out the week's limits once, to answer for many plans without a search."""

    def __init__(self, instance: Instance, demands: Demands) -> None:
        self._instance, self._problem = instance, build_problem(instance, demands)
        self._costs = demands.costs

    def blocks_for(self, schedule: Schedule, patient: Patient) -> list[int]:
        """The positions of the blocks that could take the patient, who first leaves their own list."""
        own = self._instance.patient_index[patient.id]
        plan = tuple(tuple(p for p in one if p != own) for one in plan_of(self._instance, schedule))
        verdicts = Obstacles(self._problem, plan, np.array([own])).verdicts()
        return [block for block, verdict in enumerate(verdicts) if verdict.free]

    def patients_for(self, schedule: Schedule, block: int) -> list[str]:
        """The waiting patients whom the block at this position could take, the best first."""
        return self._fitting(plan_of(self._instance, schedule), block)

    def _fitting(self, plan: Plan, block: int) -> list[str]:
        problem = self._problem
        waiting = np.flatnonzero(problem.eligible[block] & ~booked(problem, plan))
        waiting = waiting[
            np.lexsort((-problem.worth[problem.day[block], waiting], ~problem.mandatory[waiting]))
        ]
        (verdict,) = Obstacles(problem, plan, waiting).verdicts([block])
        return [
            self._instance.patients[p].id for k, p in enumerate(waiting.tolist()) if verdict.free >> k & 1
        ]

    def with_standby(
        self, schedule: Schedule, lists: Iterable[ScheduledBlock], barred: Iterable[tuple[str, int]] = ()
    ) -> Iterator[ScheduledBlock]:
        """Each of these lists, with who could replace its last case. Nobody is named twice in a day.

        `barred` are patients with a day on which they may not be.
        """
        plan, named = plan_of(self._instance, schedule), defaultdict(set)
        for name, day in barred:
            named[day].add(name)
        for entry in lists:
            b = self._instance.block_index[entry.key]
            fitting = self._fitting((*plan[:b], plan[b][:-1], *plan[b + 1 :]), b)
            taken = {surgery.patient for surgery in entry.surgeries} | named[entry.day]
            standby = tuple(name for name in fitting if name not in taken)[:STANDBY]
            named[entry.day].update(standby)
            yield evolve(entry, standby=standby)

    def reason(self, schedule: Schedule, patient: Patient) -> Notice:
        """Why a waiting patient can't simply be added."""
        own = self._instance.patient_index[patient.id]
        return reasons(self._problem, plan_of(self._instance, schedule), self._costs, np.array([own]))[own]
