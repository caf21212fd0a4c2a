"""Gives every inpatient of an instance chances in place of their whole stay."""

import math
from itertools import count, takewhile
from statistics import NormalDist

from attrs import evolve

import orsched

SPREAD = 0.5  # of the logarithm of a stay, as within one procedure of a real log


def with_chances(instance: orsched.Instance) -> orsched.Instance:
    """Stays are lognormal, with the whole stay for their mean, so that the wards are as busy as before."""

    def chances(patient: orsched.Patient) -> tuple[float, ...]:
        stay = NormalDist(math.log(patient.los) - SPREAD**2 / 2, SPREAD)
        return tuple(takewhile(bool, (round(1 - stay.cdf(math.log(night + 0.5)), 2) for night in count())))

    patients = (evolve(p, stay_chances=chances(p)) if p.los else p for p in instance.patients)
    return evolve(instance, patients=tuple(patients))
