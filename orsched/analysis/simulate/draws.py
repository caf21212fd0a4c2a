"""Random durations and stays."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from orsched.model.instance import Instance, Patient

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
            nights = self._real(patient).nights
            return np.full(self.scenarios, float(patient.los if nights is None else nights))
        return np.rint(patient.los * self._factors(patient, 1, STAY_DEVIATION))

    def _real(self, patient: Patient) -> Real:
        return (self.real or {}).get(patient.id, Real(patient.duration, None))

    def _factors(self, patient: Patient, stream: int, deviation: float) -> Samples:
        """Lognormal with mean 1."""
        random = np.random.default_rng([stream, self.instance.patient_index[patient.id], self.seed])
        variance = math.log1p(deviation**2)
        return np.exp(math.sqrt(variance) * random.standard_normal(self.scenarios) - variance / 2)
