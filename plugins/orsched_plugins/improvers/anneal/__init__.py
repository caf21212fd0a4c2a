"""Simulated annealing that may break limits at a price, and learns each limit's price as it goes."""

import math
import time
from collections.abc import Callable

import numpy as np

from orsched.plugin_api import Budget, Floats, Problem, Search
from orsched_plugins.compiled import warm_up
from orsched_plugins.improvers.anneal.chain import NOBODY, Chain
from orsched_plugins.improvers.anneal.loop import anneal
from orsched_plugins.improvers.anneal.state import sample_state

MOVES_PER_EFFORT = 600_000
EFFORT_PER_SECOND = 10
WARD_PLAN_MOVES = 5_000  # for each patient
# Between stages the budget is polled, which needs Python's lock: often enough to stop, seldom enough not to wait.
STAGE_MOVES = 800_000
WARM = 0.4  # how far into a cooling the prices are those that suit a reheating

P = dict(whole=2e5, first=0.3, part=3, rounds=5e4, ag=0.7)


class Annealer:
    def prepare(self, announce: Callable[[str], None]) -> None:
        warm_up(
            [anneal],
            lambda: anneal(sample_state(), NOBODY, np.zeros((0, 3)), 0),
            lambda: announce("compiling the annealer; later runs reuse it"),
        )

    def improve(self, problem: Problem, search: Search, budget: Budget) -> None:
        if problem.eligible.any():
            _Turn(problem, search, budget).run()


class _Turn:
    """Cools the whole week once. With work to spare, it then reheats a few specialties at a time."""

    def __init__(self, problem: Problem, search: Search, budget: Budget) -> None:
        self._problem, self._search, self._budget = problem, search, budget
        self._rng = np.random.default_rng(search.seed)
        self._chain = Chain(problem, self._rng)
        self._reported = -math.inf if search.objective is None else search.objective
        self._moves_left = MOVES_PER_EFFORT * (search.effort or math.inf)

    def run(self) -> None:
        seconds = self._budget.seconds_left()
        moves = MOVES_PER_EFFORT * (self._search.effort or EFFORT_PER_SECOND * seconds)
        usable, specialty = self._problem.eligible.any(axis=0), self._chain.specialty
        kinds = np.unique(specialty[usable])
        size = min(int(usable.sum()), 6 * len(self._problem.day) + 2 * sum(map(len, self._search.start)))
        if self._try_ward_plan(min(moves / 3, WARD_PLAN_MOVES * size)):
            seconds = self._budget.seconds_left()
            moves = min(moves, self._moves_left)
        part = min(1.0, max(P["first"], P["whole"] * size / max(moves, 1))) if len(kinds) > P["part"] else 1.0
        warm_prices = self._cool_week(part * moves, min(part, 0.97) * seconds)
        plan, value = None, -math.inf
        while part < 1 and self._moves_left > 0 and not self._budget.expired():
            if self._reported > value or self._search.best()[1] > value:
                plan, value = self._search.best()
            if plan is None:
                warm_prices = self._cool_week(part * moves, min(part * seconds, self._budget.seconds_left()))
                continue
            movable = usable & np.isin(specialty, self._rng.choice(kinds, P["part"], replace=False))
            self._chain.load(plan, movable)
            self._chain.prices[:] = warm_prices
            self._cool_part(P["rounds"] * size * movable.sum() / usable.sum())
            if self._chain.best >= value - 1e-9 * abs(value):
                plan = self._chain.best_plan()

    def _stage(self, share: float, total: float, agility: float = 1.0) -> int:
        end = share + min(0.2, STAGE_MOVES / total)
        moves = self._chain.advance(share, min(end, 1.0), total, agility)
        self._moves_left -= moves
        if self._chain.best > self._reported + 1e-10 * abs(self._chain.best):
            self._reported = self._chain.best
            self._search.report(self._chain.best_plan())
        return moves

    def _cool_week(self, total: float, seconds: float) -> Floats:
        """Without an effort, `total` is a first guess at how many moves fit the seconds."""
        self._chain.load(self._search.start)
        began, done, share, total = time.monotonic(), 0, 0.0, max(total, 1e4)
        warm_prices, next_focus = self._chain.prices.copy(), 0.0
        while share < 0.999 and not self._budget.expired():
            moves = self._stage(share, total)
            done, share = done + moves, share + moves / total
            if share <= WARM:
                warm_prices = self._chain.prices.copy()
            if next_focus < share < 0.7:
                self._chain.focus()
                next_focus = share + 0.05
            if not self._search.effort and share < 0.999:
                spent = time.monotonic() - began
                total = max(1e4, done / max(spent, 1e-3) * (seconds - spent) / (1 - share))
        return warm_prices

    def _try_ward_plan(self, moves: float) -> bool:
        """Where beds are all that is short, finding rooms for the wards' own best plans ends the search."""
        problem, days = self._problem, self._search.ward_plan
        if days is None or not (days >= 0).any():
            return False
        wanted = problem.eligible.any(axis=0) & ((days >= 0) | (problem.ward < 0))
        if problem.priority[wanted].sum() > self._search.bound * (1 + 1e-6):
            return False
        lists: list[list[int]] = [[] for _ in problem.day]
        for patient in np.flatnonzero(days >= 0).tolist():
            blocks = np.flatnonzero(problem.eligible[:, patient] & (problem.day == days[patient]))
            lists[self._rng.choice(blocks)].append(patient)
        prices = self._chain.prices.copy()
        self._chain.load(tuple(map(tuple, lists)), wanted)
        self._chain.prices[: problem.free_beds.size] *= 5
        self._cool_part(max(moves, 1e4))
        self._chain.prices[:] = prices
        return True

    def _cool_part(self, total: float) -> None:
        done = 0
        while done < 0.999 * total and not self._budget.expired():
            if done < total / 3:  # so that the chain can end on another schedule of the same worth
                self._chain.forget_best()
            done += self._stage(done / total, total, P["ag"])
