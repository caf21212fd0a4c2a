"""An instance cut down to the patients that a question is about."""

from collections.abc import Iterable

from attrs import evolve

from orsched.model.edits import with_patients
from orsched.model.instance import Instance
from orsched.model.patient import Patient


class Shortlister:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._drops_others = _leaving_out_never_hurts(instance)

    def only(self, patients: Iterable[Patient]) -> Instance:
        """The instance with these versions of its patients, and nobody else required or worth anything."""
        instance, given = self._instance, {patient.id: patient for patient in patients}
        if self._drops_others:
            return with_patients(instance, sorted(given.values(), key=lambda p: instance.patient_index[p.id]))
        return with_patients(instance, (given.get(p.id) or bystander(p) for p in instance.patients))


def bystander(patient: Patient) -> Patient:
    """The patient, whom nothing asks for."""
    return evolve(patient, priority=0, delay_cost=0, late_cost=0, mandatory=False, pin=None, urgency=None)


def _leaving_out_never_hurts(instance: Instance) -> bool:
    """Where turnovers differ widely, a list may fit only with another case between two of its cases."""
    rule = instance.turnover
    shortest = min((patient.duration for patient in instance.patients), default=0)
    if rule.matrix is None:
        return (rule.same_surgeon or 0) <= 2 * (rule.other_surgeon or 0) + shortest
    return instance.longest_turnover <= 2 * instance.least_turnover + shortest
