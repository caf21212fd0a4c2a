"""A mean and a deviation in minutes, from one choice of what is known about a case."""

from collections.abc import Sequence
from statistics import NormalDist

import numpy as np

from orsched.analysis.history.effects import CLIP, fit_effects
from orsched.files.tables.log.cases import Floats, Ints, Log

# A procedure's own spread counts as much as that of procedures of its length once it has this many cases.
SPREAD_CASES = 10
# The stated ranges, by the share of cases that each should hold.
RANGES = 0.5, 0.8, 0.95
# With this many cases the ranges and the variance count equally in the last correction of all deviations.
CALIBRATION_CASES = 50
# However narrow the ranges could be, a deviation keeps this share of what the rare long cases make it.
LEAST_OF_VARIANCE = 0.8
_MOST_LEVERAGE = 0.8


class DurationModel:
    """Learned from all of `log`. `factors` go from broad to narrow. With `booked`, every case has that."""

    def __init__(self, log: Log, factors: Sequence[str], *, booked: bool) -> None:
        codes = [log.names[factor].codes for factor in factors]
        sizes = [len(log.names[factor].labels) for factor in factors]
        self._booked, self._kind = (
            booked,
            max((k for k, f in enumerate(factors) if f != "surgeon"), default=None),
        )
        kinds = 1 + (0 if self._kind is None else sizes[self._kind])
        kind = self._kinds(codes, len(log)) % kinds
        count = np.bincount(kind, minlength=kinds)
        offset = np.log(log.booked) if booked else np.zeros(len(log))
        self._usual = float(offset.mean())
        self._usual_of_kind = np.where(count, np.bincount(kind, offset, kinds) / count.clip(1), np.nan)
        terms, target = self._terms(offset, kind), np.log(log.minutes)
        self._effects = effects = fit_effects(target - offset, terms, codes, sizes)

        # What each case would have been told had it been left out. The rest is learned from those errors.
        doubt = effects.doubt(terms, codes)
        leverage = (doubt / effects.noise).clip(0, _MOST_LEVERAGE)
        fitted = offset + effects.centre(terms, codes)
        error = (target - fitted) / (1 - leverage)
        squares = np.minimum(error**2 * (1 - leverage), (2 * CLIP) ** 2 * effects.noise)
        self._trend = _Trend(fitted, squares, effects.noise)
        relative = squares / self._trend(fitted)
        total = np.bincount(kind, relative, kinds) + SPREAD_CASES
        self._spread = total / (count + SPREAD_CASES)
        others = (total[kind] - relative) / (count[kind] + SPREAD_CASES - 1)
        mean, deviation = _lognormal(target - error, others * self._trend(fitted) + doubt / (1 - leverage))
        self._scale = float(log.minutes.sum() / mean.sum()) ** (len(log) / (len(log) + 1))
        self._widen = _calibration(log.minutes, self._scale * mean, self._scale * deviation)

    def predict(self, codes: Sequence[Ints], booked: Floats) -> tuple[Floats, Floats]:
        offset = np.log(booked) if self._booked else np.zeros(len(booked))
        kind = self._kinds(codes, len(booked))
        terms = self._terms(offset, kind)
        centre = offset + self._effects.centre(terms, codes)
        variance = self._spread[kind] * self._trend(centre) + self._effects.doubt(terms, codes)
        mean, deviation = _lognormal(centre, variance)
        return self._scale * mean, self._scale * self._widen * deviation

    def _kinds(self, codes: Sequence[Ints], cases: int) -> Ints:
        """Each case's procedure, or else its specialty."""
        return np.zeros(cases, np.intp) if self._kind is None else codes[self._kind]

    def _terms(self, offset: Floats, kind: Ints) -> Floats:
        """A booking that is long for its procedure may mean less than one that is long for any."""
        slopes = (
            [offset - self._usual, np.nan_to_num(offset - self._usual_of_kind[kind])] if self._booked else []
        )
        return np.stack([np.ones(len(offset)), *slopes], axis=1)


class _Trend:
    """The variance of log minutes by a case's length: long ones tend to vary by a smaller share."""

    def __init__(self, centres: Floats, squares: Floats, noise: float) -> None:
        self._ends, self._middle = np.quantile(centres, [0.02, 0.98]), float(centres.mean())
        self._level, self._slope = (float(squares.sum()) + noise) / (len(squares) + 1), 0.0
        away = centres.clip(*self._ends) - self._middle
        for _ in range(5):
            excess = squares / self(centres) - 1
            self._slope += float((away * excess).sum() - SPREAD_CASES * self._slope) / (
                float((away**2).sum()) + SPREAD_CASES
            )
            self._slope = min(2.0, max(-2.0, self._slope))
            self._level = (float((squares * np.exp(-self._slope * away)).sum()) + noise) / (len(squares) + 1)

    def __call__(self, centres: Floats) -> Floats:
        return self._level * np.exp(self._slope * (centres.clip(*self._ends) - self._middle))  # type: ignore[no-any-return]


def _calibration(actual: Floats, mean: Floats, deviation: Floats) -> float:
    """The factor on deviations under which the stated ranges hold.

    The variance alone would do if errors were lognormal. Real ones have heavier tails, so that it makes
    every range too wide, and a list less likely to overrun than its plan says.
    """
    by_variance = (
        (float((((actual - mean) / deviation) ** 2).sum()) + SPREAD_CASES) / (len(actual) + SPREAD_CASES)
    ) ** 0.5
    variance = np.log1p((deviation / mean) ** 2)
    misses = np.abs(np.log(actual / mean) + variance / 2) / np.sqrt(variance)
    factors = np.quantile(misses, RANGES) / [NormalDist().inv_cdf((1 + share) / 2) for share in RANGES]
    by_ranges = max(float(factors.mean()), LEAST_OF_VARIANCE * by_variance)
    return float(np.average([by_ranges, by_variance], weights=[len(actual), CALIBRATION_CASES]))


def _lognormal(centre: Floats, variance: Floats) -> tuple[Floats, Floats]:
    variance = np.minimum(variance, 2.0)  # beyond which a mean is all tail
    mean = np.exp(centre + variance / 2)
    return mean, mean * np.sqrt(np.expm1(variance))
