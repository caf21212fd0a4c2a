"""Random durations and stays."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from orsched.model.chances import usual_stay
from orsched.model.instance import Instance, Ward
from orsched.model.patient import Patient

STAY_DEVIATION = 0.1

# One value for each scenario.
Samples = NDArray[np.float64]


class Real(NamedTuple):
    minutes: float
    nights: int | None


@frozen
class Draws:
    """Each patient has their own random stream, so two schedules of one list meet the same scenarios."""

    instance: Instance
    scenarios: int
    seed: int
    default_sd: float
    # What really happened, by patient id. With it nothing is random: anyone else goes as planned.
    real: Mapping[str, Real] | None = None

    def minutes(self, patient: Patient) -> Samples:
        if self.real is not None:
            return np.full(self.scenarios, float(self._real(patient).minutes))
        deviation = self.default_sd if patient.duration_sd is None else patient.duration_sd / patient.duration
        return patient.duration * self._factors(patient, 0, deviation)

    def nights(self, patient: Patient) -> Samples:
        if self.real is not None:
            if (nights := self._real(patient).nights) is None:
                nights = patient.los if patient.stay_chances is None else usual_stay(patient.stay_chances)
            return np.full(self.scenarios, float(nights))
        if patient.stay_chances is not None:
            luck = self._luck(1, self.instance.patient_index[patient.id])
            return np.asarray((luck[:, None] < np.array(patient.stay_chances)).sum(axis=1), float)
        return np.rint(patient.los * self._factors(patient, 1, STAY_DEVIATION))

    def still_in(self, ward: Ward) -> NDArray[np.int64]:
        """[day, scenario]: how many of its `staying` are."""
        present = np.zeros((self.instance.days, self.scenarios), np.int64)
        for k, chances in enumerate(ward.staying):
            own = np.array(chances[: len(present)])
            present[: len(own)] += self._luck(2 + self.instance.wards.index(ward), k) < own[:, None]
        return present

    def _luck(self, stream: int, position: int) -> Samples:
        """A patient is in for as long as their chance is above this."""
        if self.real is not None:
            return np.full(self.scenarios, 0.499)
        return np.random.default_rng([stream, position, self.seed]).random(self.scenarios)

    def _real(self, patient: Patient) -> Real:
        return (self.real or {}).get(patient.id, Real(patient.duration, None))

    def _factors(self, patient: Patient, stream: int, deviation: float) -> Samples:
        """Lognormal with mean 1."""
        random = np.random.default_rng([stream, self.instance.patient_index[patient.id], self.seed])
        variance = math.log1p(deviation**2)
        return np.exp(math.sqrt(variance) * random.standard_normal(self.scenarios) - variance / 2)
