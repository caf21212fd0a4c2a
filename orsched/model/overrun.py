"""A list's chance of overrunning, and the margin that bounds it. Durations are independent and normal."""

import math
from collections.abc import Sequence
from itertools import pairwise

from orsched.model.instance import Block, Instance
from orsched.model.patient import Patient

# A missing deviation, as a share of the duration.
DEFAULT_DEVIATION = 0.2
# The chance of overrunning that asks for no free minutes.
NO_MARGIN = 0.5
# A list may miss its margin by this many minutes, which is rounding.
ROUNDING = 1e-7


def deviation(patient: Patient) -> float:
    return DEFAULT_DEVIATION * patient.duration if patient.duration_sd is None else patient.duration_sd


def deviations_free(max_overrun: float | None) -> float:
    """How many standard deviations a list leaves free: the normal quantile of 1 - `max_overrun`."""
    if max_overrun is None:
        return 0.0
    from statistics import NormalDist  # slow to import

    return -NormalDist().inv_cdf(max_overrun) + 0.0


def spread(patients: Sequence[Patient]) -> float:
    """The standard deviation of the list's length."""
    return math.sqrt(math.fsum(deviation(patient) ** 2 for patient in patients))


def margin(patients: Sequence[Patient], max_overrun: float | None) -> float:
    """The minutes to leave free. One case needs only to fit, so that long operations aren't shut out."""
    return deviations_free(max_overrun) * spread(patients) if len(patients) > 1 else 0.0


def overrun_chance(instance: Instance, block: Block, patients: Sequence[Patient], end: int = 0) -> float:
    """That the cases end after the block, or within the change-over to the next.

    They run back to back, unless their planned `end` is later than that.
    """
    minutes = sum(patient.duration for patient in patients)
    minutes += sum(instance.turnover_between(first, second) for first, second in pairwise(patients))
    free = instance.usable_minutes[instance.block_index[block.key]] - max(minutes, end)
    if not (unit := spread(patients)):
        return float(free < 0)
    return math.erfc(free / unit / math.sqrt(2)) / 2
