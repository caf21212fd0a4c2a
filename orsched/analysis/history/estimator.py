"""Estimates cases from whatever the log knows of each: its procedure, else its specialty, else nothing."""

from collections.abc import Mapping
from statistics import NormalDist

import numpy as np
from attrs import frozen

from orsched.analysis.history.durations import DurationModel
from orsched.files.tables.log.cases import Floats, Ints, Log
from orsched.model.clock import DAY

FACTORS = "specialty", "procedure", "surgeon"
# What an estimate can rest on, the narrowest first. `booked`: the list's minutes, which the log can't judge.
BASES = "procedure", "specialty", "all", "booked"
# Fewer booked cases than this say too little about how a hospital books.
MIN_BOOKED = 10
# The deviation in the log of a booking's error, where the log has no booked minutes to measure it by.
BOOKING_ERROR = 0.25


@frozen
class Estimates:
    mean: Floats
    deviation: Floats
    basis: Ints  # a position in `BASES`
    cases: Ints  # how many past ones share that basis

    def within(self, share: float) -> tuple[Floats, Floats]:
        """The middle range that should hold this share of cases. It is lognormal, as in `simulate`."""
        variance = np.log1p((self.deviation / self.mean) ** 2)
        reach = NormalDist().inv_cdf((1 + share) / 2) * np.sqrt(variance)
        return self.mean * np.exp(-reach - variance / 2), self.mean * np.exp(reach - variance / 2)


class Estimator:
    """A model is fitted for each choice of known facts, once a case needs it."""

    def __init__(self, log: Log) -> None:
        self._log, self._booked = log, log.only(np.flatnonzero(~np.isnan(log.booked)))
        self._models: dict[tuple[tuple[str, ...], bool], DurationModel] = {}
        self.knows_bookings = len(self._booked) >= MIN_BOOKED

    def estimate(self, codes: Mapping[str, Ints], booked: Floats) -> Estimates:
        """`codes` are each factor's names, as the log numbers them. `booked` is NaN where there is none."""
        seen = {f: _counts(self._log, f)[codes[f]] for f in FACTORS}
        seen_booked = {f: _counts(self._booked, f)[codes[f]] for f in FACTORS}
        # A procedure that the log knows only from cases with no booking is judged by those.
        corrected = self.knows_bookings & ~np.isnan(booked)
        corrected &= (seen_booked["procedure"] > 0) | (seen["procedure"] == 0)
        seen = {f: np.where(corrected, seen_booked[f], seen[f]) for f in FACTORS}
        facts = np.stack([*(seen[f] > 0 for f in FACTORS), corrected], axis=1)
        mean, deviation = np.zeros((2, len(booked)))
        choices = facts @ (1 << np.arange(facts.shape[1]))
        for cases in (np.flatnonzero(choices == choice) for choice in np.unique(choices)):
            *known, by_booking = facts[cases[0]].tolist()
            factors = tuple(f for f, is_known in zip(FACTORS, known, strict=True) if is_known)
            model = self._model(factors, by_booking=by_booking)
            mean[cases], deviation[cases] = model.predict([codes[f][cases] for f in factors], booked[cases])
            if "procedure" not in factors and self._log.names["procedure"].labels:
                # Rare procedures differ more than the common ones that make up most of a specialty.
                wider = tuple(f for f in FACTORS if f in (*factors, "procedure"))
                model = self._model(wider, by_booking=by_booking)
                centre, spread = model.predict([codes[f][cases] for f in wider], booked[cases])
                deviation[cases] = np.maximum(deviation[cases], mean[cases] * spread / centre)
        basis = np.where(seen["procedure"] > 0, 0, np.where(seen["specialty"] > 0, 1, 2))
        everyone = np.where(corrected, len(self._booked), len(self._log))
        counts = np.choose(basis, [seen["procedure"], seen["specialty"], everyone])
        found = Estimates(mean, deviation, basis, counts)
        found = _beside_bookings(found, np.where(corrected, np.nan, booked))
        return Estimates(found.mean.clip(1, DAY), found.deviation.clip(1, DAY), found.basis, found.cases)

    def _model(self, factors: tuple[str, ...], *, by_booking: bool) -> DurationModel:
        if (factors, by_booking) not in self._models:
            log = self._booked if by_booking else self._log
            self._models[factors, by_booking] = DurationModel(log, factors, booked=by_booking)
        return self._models[factors, by_booking]


def _counts(log: Log, factor: str) -> Ints:
    """By code, with none for `NOBODY`."""
    return np.append(log.names[factor].counts(), 0)


def _beside_bookings(found: Estimates, booked: Floats) -> Estimates:
    """Weighs in the booked minutes that the log has nothing to correct by.

    They count for less as the procedure's cases grow. They stand if the procedure is new, or if they are
    longer than nearly all of its cases: whoever booked may know something.
    """
    has = ~np.isnan(booked)
    share = found.deviation / found.mean
    weight = found.cases / (found.cases + (share / BOOKING_ERROR) ** 2)
    stands = has & ((found.basis > 0) | (booked > found.within(0.95)[1]))
    weight = np.where(stands, 0, np.where(has, weight, 1))
    mean = weight * found.mean + (1 - weight) * np.where(has, booked, 0)
    # Much of a specialty's spread lies between its procedures, which a booking tells apart.
    share = np.where(stands, np.hypot(np.minimum(share, BOOKING_ERROR), BOOKING_ERROR), share)
    deviation = np.hypot(share * mean, np.where(stands, 0, mean - found.mean))
    return Estimates(mean, deviation, np.where(stands, BASES.index("booked"), found.basis), found.cases)
