"""The random draws of the generator.

They use only `Random.random`: Python keeps its sequence for a seed, but not those of its other methods.
"""

import datetime
import math
from bisect import bisect
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import accumulate, count
from random import Random
from typing import TypeVar

from orsched.analysis.generate.case_mix import CaseMix
from orsched.model.patient import Patient

T = TypeVar("T")

MONDAY = datetime.date(2027, 1, 4)
LONG_STAY_MEAN, LONG_STAY_SD, LONGEST_STAY = 7.1, 10.0, 30
# Uniform on 15-40 and 40-60 minutes, rounded up to a multiple of 5.
SAME_SURGEON, OTHER_SURGEON = (20, 25, 30, 35, 40), (45, 50, 55, 60)


def pick(random: Random, weights: Sequence[float]) -> int:
    totals = list(accumulate(weights))
    return bisect(totals, random.random() * totals[-1], hi=len(totals) - 1)


def choose(random: Random, items: Sequence[T]) -> T:
    return items[int(random.random() * len(items))]


def sample(random: Random, size: int, wanted: int) -> list[int]:
    return sorted(range(size), key=lambda _: random.random())[:wanted]


def names(prefix: str, total: int) -> Iterator[str]:
    return (f"{prefix}{k:0{len(str(total))}}" for k in count(1))


def apportion(total: int, listed: Mapping[str, int], least: int) -> dict[str, int]:
    """Shares of `total` in proportion to the waiting lists, none below `least`."""
    patients, shares = sum(listed.values()), dict.fromkeys(listed, least)
    for _ in range(total - least * len(listed)):
        shares[max(listed, key=lambda name: total * listed[name] - patients * shares[name])] += 1
    return shares


def draw_patient(
    random: Random, name: str, specialty: str, mix: CaseMix, surgeons: Sequence[str], setting: str
) -> Patient:
    procedure = pick(random, mix.frequencies)
    duration = 5 * math.ceil(mix.means[procedure] / 5)
    multiplier = 1.7 if duration > 180 else 1.35 if duration > 120 else 1.15 if duration >= 60 else 1.0
    return Patient(
        id=name,
        specialty=specialty,
        surgeon=choose(random, surgeons),
        priority=round((0.1 + 0.9 * random.random()) * multiplier, 3),
        duration=duration,
        duration_sd=mix.deviations[procedure],
        los=int(5 * random.random()) if setting == "week" else bisect(_long_stays(), random.random()),
    )


@cache
def _long_stays() -> list[float]:
    """For each number of nights below the longest, the chance that a gamma-distributed stay is over."""
    shape, scale = (LONG_STAY_MEAN / LONG_STAY_SD) ** 2, LONG_STAY_SD**2 / LONG_STAY_MEAN

    def over(x: float) -> float:  # the series of the regularized incomplete gamma function
        return math.exp(-x) * math.fsum(x ** (shape + k) / math.gamma(shape + k + 1) for k in range(40))

    return [round(over(nights / scale), 9) for nights in range(LONGEST_STAY)]


def draw_turnovers(random: Random, patients: Sequence[Patient]) -> tuple[tuple[int, ...], ...]:
    rows: list[list[int]] = []
    for patient in patients:
        choices = (SAME_SURGEON if p.surgeon == patient.surgeon else OTHER_SURGEON for p in patients)
        row = [choose(random, minutes) for _, minutes in zip(rows, choices, strict=False)]
        for earlier, turnover in zip(rows, row, strict=True):
            earlier.append(turnover)
        rows.append([*row, 0])
    return tuple(map(tuple, rows))
