"""Which waiting patients have the time to join a list, its cases keeping their order."""

from collections.abc import Callable
from functools import cache

import numpy as np

from orsched.kernel.reasons.bitsets import bits, grouped
from orsched.model.overrun import ROUNDING
from orsched.plugin_api import Floats, Ints, Problem


class Openings:
    def __init__(self, problem: Problem, waiting: Ints) -> None:
        self._problem, self._waiting, cases = problem, waiting, problem.cases
        self._duration = cases.duration[waiting]
        self._rank = np.zeros_like(cases.duration) if cases.rank is None else cases.rank
        self._of_rank = {
            rank: bits(self._rank[waiting] == rank) for rank in set(self._rank[waiting].tolist())
        }
        self._of_surgeon = grouped(cases.surgeon[waiting].tolist())
        self.no_longer_than = cache(lambda minutes: bits(self._duration <= minutes))

    def have_time(self, block: int, patients: tuple[int, ...]) -> int:
        cases = self._problem.cases
        left = int(self._problem.minutes[block]) - cases.minutes(patients)
        if not patients:
            return self.no_longer_than(left)
        needs = (
            self._duration
            if cases.variance is None
            else self._duration + self._margins(patients, cases.variance)
        )
        at_most = (
            self.no_longer_than if cases.variance is None else cache(lambda minutes: bits(needs <= minutes))
        )
        fit, ranks = 0, self._rank[list(patients)]
        for rank, group in self._of_rank.items():
            # Place k is in front of the list's case k. These are the ones that the rank allows.
            places = slice(int((ranks < rank).sum()), int((ranks <= rank).sum()) + 1)
            if cases.matrix is None:
                fit |= group & self._by_surgeon(patients, places, left, at_most)
            else:
                fit |= group & bits(needs + self._added_by_matrix(patients, places) <= left)
        return fit

    def _margins(self, patients: tuple[int, ...], variance: Floats) -> Floats:
        """Of the list with each waiting patient."""
        margins: Floats = np.sqrt(variance[list(patients)].sum() + variance[self._waiting]) - ROUNDING
        return margins

    def _added_by_matrix(self, patients: tuple[int, ...], places: slice) -> Ints:
        matrix, listed = self._problem.cases.matrix, np.array(patients)
        assert matrix is not None
        after, before = matrix[listed][:, self._waiting], matrix[np.ix_(self._waiting, listed)].T
        between = after[:-1] + before[1:] - matrix[listed[:-1], listed[1:]][:, None]
        return np.asarray(np.vstack([before[:1], between, after[-1:]])[places].min(axis=0))

    def _by_surgeon(
        self, patients: tuple[int, ...], places: slice, left: int, at_most: Callable[[int], int]
    ) -> int:
        cases = self._problem.cases

        def turnover(first: int | None, second: int | None) -> int:
            if first is None or second is None:  # the list's ends
                return 0
            return cases.same_surgeon if first == second != -1 else cases.other_surgeon

        team: list[int] = cases.surgeon[list(patients)].tolist()
        gaps = set(list(zip([None, *team], [*team, None], strict=True))[places])
        fit, strangers = 0, -1
        for s in [*(set(team) - {-1}), -1]:  # -1, which comes last, stands for every other surgeon too
            least = min(turnover(a, s) + turnover(s, b) - turnover(a, b) for a, b in gaps)
            fit |= at_most(left - least) & (strangers if s < 0 else self._of_surgeon[s])
            strangers &= ~self._of_surgeon[s]
        return fit
