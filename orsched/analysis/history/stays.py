"""The chance of still being in on each night, from the past cases that are most like a patient's."""

from collections.abc import Mapping
from functools import cache

import numpy as np

from orsched.files.tables.log.cases import NOBODY, Floats, Ints, Log

GROUPS = "specialty", "procedure"  # the broader first
# How many cases the broader group's curve may count for beside a group's own. The log itself chooses.
WEIGHTS = 1, 2, 3, 5, 8, 13, 21
# The curve of whoever has been in for longer than nearly all is that of so many longest stays.
LONGEST_STAYS = 10
_NIGHTS_JUDGED = 30


class StayModel:
    """Learned from `nights`, by case of the log, where they are not NaN. At least one is not."""

    def __init__(self, log: Log, nights: Floats) -> None:
        known = ~np.isnan(nights)
        self._nights = nights[known].astype(np.intp)
        self._codes = {group: log.names[group].codes[known] for group in GROUPS}
        self._weights = {group: _best_weight(self._codes[group], self._nights) for group in GROUPS}
        self._curve = cache(self._curve_of)

    def curve(self, codes: Mapping[str, int], spent: int = 0) -> Floats:
        """By night: the chance of being in, for one who has spent so many nights since surgery already."""
        return self._curve(tuple(int(codes[group]) for group in GROUPS), spent)

    def chances(self, codes: Mapping[str, int], spent: int = 0) -> list[float]:
        """The same in hundredths, up to the last night that has any."""
        return [share / 100 for share in np.rint(100 * self.curve(codes, spent)).tolist() if share]

    def _curve_of(self, codes: tuple[int, ...], spent: int) -> Floats:
        if not codes:
            long = np.sort(self._nights)[-LONGEST_STAYS:][0]
            left = self._nights[self._nights >= min(spent, long)] - min(spent, long)
            return _still_in(left, self._nights.max()) / len(left)
        broader, group = self._curve(codes[:-1], spent), GROUPS[len(codes) - 1]
        if codes[-1] == NOBODY:
            return broader
        left = self._nights[(self._codes[group] == codes[-1]) & (self._nights >= spent)] - spent
        weight = self._weights[group]
        return (_still_in(left, len(broader)) + weight * broader) / (len(left) + weight)


def _still_in(nights: Ints, length: int) -> Floats:
    """By night: how many of these stays include it."""
    return np.asarray(len(nights) - np.bincount(nights, minlength=length).cumsum()[:length], float)


def _best_weight(codes: Ints, nights: Ints) -> float:
    """The one that best foretells each case from the others, by the squared error of its chances."""
    named = codes != NOBODY
    stays = np.zeros((codes.max(initial=0) + 1, _NIGHTS_JUDGED + 1))
    np.add.at(stays, (codes[named], nights[named].clip(0, _NIGHTS_JUDGED)), 1)
    cases = stays.sum(axis=1, keepdims=True).clip(1)
    gone = stays.cumsum(axis=1)
    still_in = stays.sum(axis=1, keepdims=True) - gone
    common = still_in.sum(axis=0) / max(1, named.sum())

    def error(weight: int) -> float:
        told = (still_in + weight * common) / (cases - 1 + weight)
        return float((still_in * (1 - told + 1 / (cases - 1 + weight)) ** 2 + gone * told**2).sum())

    return min(WEIGHTS, key=error)
