"""Each specialty's patients and limits, ready to be put together as the parts to reheat."""

from collections.abc import Sequence
from functools import cache
from weakref import WeakKeyDictionary

import numpy as np

from orsched.plugin_api import Ints, Problem
from orsched_plugins.improvers.anneal.parts import Parts
from orsched_plugins.improvers.anneal.rows import STOCK_ROWS
from orsched_plugins.improvers.anneal.state import State, Table

_mixed_blocks: WeakKeyDictionary[Problem, int] = WeakKeyDictionary()  # every turn asks


def mostly_mixed(problem: Problem, specialty: Ints) -> bool:
    """Whether most blocks have one pool, with candidates of several specialties."""
    if problem not in _mixed_blocks:
        candidates = (problem.members(b, *own) for b, own in enumerate(problem.block_pools) if len(own) == 1)
        _mixed_blocks[problem] = sum(bool((specialty[own] != specialty[own[:1]]).any()) for own in candidates)
    return 2 * _mixed_blocks[problem] > len(problem.day)


class Specialties:
    def __init__(self, problem: Problem, state: State, specialty: Ints) -> None:
        self._problem, self._state, self._specialty = problem, state, specialty
        self._limits = cache(self._limits_of)
        self._blocks_by_day = np.argsort(problem.day, kind="stable")
        self._draws: list[Table] = []
        self.sizes = np.zeros(0, np.int64)

    def follow(self, state: State) -> None:
        """Take up a new focus."""
        count, own = int(self._specialty.max()) + 1, self._specialty[state.draw_from]
        ends = np.cumsum(np.bincount(own, minlength=count))
        self._draws = np.split(state.draw_from[np.argsort(own, kind="stable")], ends[:-1])
        self.sizes = np.bincount(self._specialty[state.groups], minlength=count) // 2  # each is in two groups

    def parts(self, chosen: Sequence[tuple[Sequence[int], float]], periods: int) -> tuple[Table, Parts]:
        """For each part's specialties and moves: the patients to draw from, and the rest."""
        draws = [[self._draws[one] for one in own] for own, _ in chosen]
        limits = [[self._limits(one) for one in own] for own, _ in chosen]
        return np.concatenate([table for own in draws for table in own]), Parts(
            moves=np.array([max(1, moves // periods) for _, moves in chosen], np.int64),
            draws=np.cumsum([0, *(sum(map(len, own)) for own in draws)], dtype=np.int64),
            limit_starts=np.cumsum([0, *(sum(map(len, own)) for own in limits)], dtype=np.int64),
            limits=np.concatenate([rows for own in limits for rows in own]),
            blocks_by_day=self._blocks_by_day,
            open_blocks=np.empty(len(self._blocks_by_day), np.int64),
            changes=np.empty((2 * len(self._specialty), 2), np.int64),
        )

    def _limits_of(self, specialty: int) -> Ints:
        problem, scalars, own = self._problem, self._state.scalars[0], self._specialty == specialty
        stocks, groups = problem.stocks, len(problem.overlaps)
        held = np.array(sorted(problem.cases.held(np.flatnonzero(own).tolist())), np.int64)
        stock_rows = np.flatnonzero(np.isin(stocks.stock_of_row, stocks.stock[own[stocks.patient]]))
        held_rows = scalars["held_rows"] + groups * held[:, None] + np.arange(groups)
        demands = *self._state.patients["mandatory_row"][own], scalars["busy_row"]
        rows: Ints = np.concatenate([STOCK_ROWS + stock_rows, held_rows.ravel(), demands]).astype(np.int64)
        return rows[rows >= 0]
