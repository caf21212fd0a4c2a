"""What the knapsack leaves out: a list's caps and margin, and the fees for equipment and further surgeons."""

from typing import NamedTuple

import numpy as np

from orsched.plugin_api import Cap, Cases, Floats, Ints
from orsched_plugins.compiled import allocating, inner
from orsched_plugins.pricers.fast.timing import Timing


class Extras(NamedTuple):
    needs: Ints  # [patient, k]: positions in the costs of what is held, padded with -1
    amount: Ints  # [cap, patient]
    capacity: Ints  # by cap
    variance: Floats  # by patient; empty if no margin is asked
    # Patients of one kind differ in nothing but profit. Kinds are sorted by surgeon, then by falling setup.
    kind: Ints
    first_of_kind: Ints  # how many patients the earlier kinds have


def extras_of(cases: Cases, timing: Timing, caps: tuple[Cap, ...]) -> Extras:
    size = len(cases.duration)
    needs = np.full((size, max(map(len, cases.needs or [()]))), -1, dtype=np.int64)
    for patient, own in enumerate(cases.needs or ()):
        needs[patient, : len(own)] = own
    amount = np.array([cap.amount for cap in caps], dtype=np.int64).reshape(-1, size)
    capacity = np.array([cap.capacity for cap in caps], dtype=np.int64)
    variance = np.array(() if cases.variance is None else cases.variance, np.float64)
    traits = [*needs.T, *amount, *[variance][: len(variance)], timing.rank, timing.duration]
    keys = np.array([*(traits if cases.matrix is None else [np.arange(size)]), -timing.setup, timing.surgeon])
    order, kind = np.lexsort(keys), np.empty(size, dtype=np.int64)
    is_new = np.diff(keys[:, order], prepend=np.inf).any(axis=0)
    kind[order] = np.cumsum(is_new) - 1
    return Extras(needs, amount, capacity, variance, kind, np.flatnonzero(is_new).astype(np.int64))


@inner
def margin_of(variance: float) -> int:
    """As `Cases.margin`, for a list of several cases."""
    return int(np.ceil(np.sqrt(variance) - 1e-7))


@inner
def within_caps(extras: Extras, patients: Ints, size: int) -> bool:
    for cap in range(len(extras.capacity)):
        left = extras.capacity[cap]
        for k in range(size):
            left -= extras.amount[cap, patients[k]]
        if left < 0:
            return False
    return True


@inner
def _paid_by_another(timing: Timing, extras: Extras, patients: Ints, size: int, k: int, held: int) -> bool:
    for j in range(size):
        if timing.surgeon[patients[j]] == held:
            return True
        for n in range(extras.needs.shape[1] if j < k else 0):
            if extras.needs[patients[j], n] == held:
                return True
    return False


@inner
def further_fees(
    timing: Timing, extras: Extras, held_cost: Floats, patients: Ints, size: int, last_surgeon: int
) -> tuple[float, float]:
    """What a set pays beyond its own surgeons, and the part of it that every larger set pays too.

    Candidates come by surgeon, up to `last_surgeon`. A later one may still join, and then pays as their own.
    """
    total = lasting = 0.0
    for k in range(size):
        for n in range(extras.needs.shape[1]):
            held = extras.needs[patients[k], n]
            if (
                held >= 0
                and held_cost[held] > 0
                and not _paid_by_another(timing, extras, patients, size, k, held)
            ):
                total += held_cost[held]
                if not timing.surgeon[patients[size - 1]] < held <= last_surgeon:
                    lasting += held_cost[held]
    return total, lasting


@allocating
def best_by_count(extras: Extras, patients: Ints, profit: Floats, levels: int) -> Floats:
    """[candidate, n]: the most that n of this and later candidates can add, up to the most that caps allow.

    It has no rows if the caps allow as many cases as the minutes do.
    """
    size, most = len(patients), levels - 1
    for cap in range(len(extras.capacity)):
        least = extras.capacity[cap] + 1
        for patient in patients:
            least = min(least, extras.amount[cap, patient])
        if least:
            most = min(most, extras.capacity[cap] // least)
    best = np.empty((size + 1 if most < levels - 1 else 0, most + 1))
    for k in range(len(best) - 1, -1, -1):
        for n in range(most + 1):
            best[k, n] = max(best[k + 1, n], best[k + 1, n - 1] + profit[k]) if k < size and n else 0.0
    return best
