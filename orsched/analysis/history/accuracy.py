"""How estimates and bookings compare with what the cases really took."""

import math
from collections.abc import Sequence

import numpy as np
from attrs import frozen

from orsched.analysis.history.durations import RANGES
from orsched.analysis.history.estimator import BASES, Estimates
from orsched.files.tables.log.cases import NOBODY, Floats, Log
from orsched.model.chances import usual_stay

MOST_LISTED = 10
MIN_CASES = 5
NIGHTS_CHECKED = 1, 2, 3, 4, 5, 7, 10, 14


@frozen
class Error:
    """In minutes, for each case. A positive `bias` means that cases took longer."""

    size: float
    bias: float

    @classmethod
    def of(cls, actual: Floats, told: Floats) -> "Error":
        return cls(float(np.abs(actual - told).mean()), float((actual - told).mean()))


@frozen
class Coverage:
    basis: str  # what the estimates rested on, or `any`
    cases: int
    held: tuple[float, ...]  # the share within each of `RANGES`


@frozen
class Underbooked:
    name: str  # the procedure, or the specialty in a log that has none
    cases: int
    booked: float
    actual: float


@frozen
class NightCheck:
    """Of the held-out cases, the share who were still in on one night from surgery on."""

    night: int  # the first is 1
    real: float
    by_chances: float
    by_usual_stay: float


@frozen
class StayCheck:
    cases: int
    # Means, for each case.
    real_nights: float
    expected_nights: float
    usual_nights: float
    nights: tuple[NightCheck, ...]


def stay_check(real: Floats, chances: Sequence[Sequence[float]]) -> StayCheck:
    usual = np.array([usual_stay(own) for own in chances])
    nights = (
        NightCheck(
            night,
            float((real >= night).mean()),
            math.fsum(own[night - 1] for own in chances if len(own) >= night) / len(real),
            float((usual >= night).mean()),
        )
        for night in NIGHTS_CHECKED
    )
    expected = math.fsum(map(sum, chances)) / len(real)
    telling = tuple(one for one in nights if max(one.real, one.by_chances) >= 0.005)
    return StayCheck(len(real), float(real.mean()), expected, float(usual.mean()), telling)


def coverage(log: Log, found: Estimates) -> tuple[Coverage, ...]:
    inside = np.array(
        [(low <= log.minutes) & (log.minutes <= high) for low, high in map(found.within, RANGES)]
    )
    groups = {name: found.basis == k for k, name in enumerate(BASES) if (found.basis == k).any()}
    groups = {"any": np.ones(len(log), bool), **(groups if len(groups) > 1 else {})}
    return tuple(
        Coverage(name, int(cases.sum()), tuple(inside[:, cases].mean(axis=1).tolist()))
        for name, cases in groups.items()
    )


def underbooked(log: Log) -> tuple[Underbooked, ...]:
    """By the minutes that a case runs over, less one standard error, so that a few odd cases don't lead."""
    names = log.names["procedure" if log.names["procedure"].labels else "specialty"]
    usable = (names.codes != NOBODY) & ~np.isnan(log.booked)
    codes, booked, actual = names.codes[usable], log.booked[usable], log.minutes[usable]
    count = np.bincount(codes, minlength=len(names.labels))

    def mean(values: Floats) -> Floats:
        return np.asarray(np.bincount(codes, values, len(count)) / count.clip(1))

    over, planned = mean(actual - booked), mean(booked)
    sure = over - np.sqrt((mean((actual - booked) ** 2) - over**2).clip(0) / count.clip(1))
    worst = [k for k in np.argsort(-sure) if count[k] >= MIN_CASES and sure[k] >= 1][:MOST_LISTED]
    worst.sort(key=lambda k: -over[k])
    return tuple(
        Underbooked(names.labels[k], int(count[k]), float(planned[k]), float(planned[k] + over[k]))
        for k in worst
    )
