"""An instance cut down to the patients that a question is about."""

from collections.abc import Iterable

from attrs import evolve

from orsched.model.instance import Instance, Patient, Surgeon


class Shortlister:
    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._drops_others = _leaving_out_never_hurts(instance)
        # A further surgeon who is known only by a patient of their own must not pass for a misspelt resource.
        needed = {need for patient in instance.patients for need in patient.needs}
        unlisted = (needed & {p.surgeon for p in instance.patients}) - {s.id for s in instance.surgeons}
        self._surgeons = (*instance.surgeons, *(Surgeon(id=name) for name in sorted(unlisted)))

    def only(self, patients: Iterable[Patient]) -> Instance:
        """The instance with these versions of its patients, and nobody else required or worth anything."""
        instance, given = self._instance, {patient.id: patient for patient in patients}
        if not self._drops_others:
            everyone = (given.get(p.id) or bystander(p) for p in instance.patients)
            return evolve(instance, patients=tuple(everyone))
        kept = sorted(instance.patient_index[name] for name in given)
        turnover = instance.turnover
        if (matrix := turnover.matrix) is not None and len(kept) < len(matrix):
            turnover = evolve(turnover, matrix=tuple(tuple(map(matrix[a].__getitem__, kept)) for a in kept))
        listed = tuple(given[instance.patients[k].id] for k in kept)
        return evolve(instance, patients=listed, surgeons=self._surgeons, turnover=turnover)


def bystander(patient: Patient) -> Patient:
    """The patient, whom nothing asks for."""
    return evolve(patient, priority=0, mandatory=False, pin=None, urgency=None)


def _leaving_out_never_hurts(instance: Instance) -> bool:
    """Where turnovers differ widely, a list may fit only with another case between two of its cases."""
    rule = instance.turnover
    shortest = min((patient.duration for patient in instance.patients), default=0)
    if rule.matrix is None:
        return (rule.same_surgeon or 0) <= 2 * (rule.other_surgeon or 0) + shortest
    longest = max((max(row[:k] + row[k + 1 :], default=0) for k, row in enumerate(rule.matrix)), default=0)
    return longest <= 2 * instance.least_turnover + shortest
