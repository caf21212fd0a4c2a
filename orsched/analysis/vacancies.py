"""Where a plan has a place for a patient, with everyone else where they are, and why it has none."""

import numpy as np

from orsched.kernel.plans import plan_of
from orsched.kernel.problem import build_problem
from orsched.kernel.reasons.obstacles import Obstacles
from orsched.kernel.reasons.sentences import reasons
from orsched.model.instance import Instance
from orsched.model.notice import Notice
from orsched.model.patient import Patient
from orsched.model.rules import Demands
from orsched.model.schedule import Schedule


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

    def reasons(self, schedule: Schedule) -> dict[str, Notice]:
        """By id: why each waiting patient can't simply be added."""
        found = reasons(self._problem, plan_of(self._instance, schedule), self._costs)
        return {self._instance.patients[p].id: why for p, why in found.items()}
